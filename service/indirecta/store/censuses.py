"""Censuses and their descriptions."""

from dataclasses import astuple, replace

from indirecta.domain.errors import InputError, unknown
from indirecta.domain.messages import Message
from indirecta.domain.tabulation import Census
from indirecta.store.database import Connection, actor, lock


def every(connection: Connection) -> list[Census]:
    """By country, and then from the oldest."""
    query = "SELECT id, country, date, title, source FROM current_censuses ORDER BY country, date, id"
    return [Census(**row) for row in connection.execute(query)]


def find(connection: Connection, id: str) -> Census | None:
    query = "SELECT id, country, date, title, source FROM current_censuses WHERE id = %s"
    row = connection.execute(query, [id]).fetchone()
    return Census(**row) if row else None


def get(connection: Connection, id: str) -> Census:
    if census := find(connection, id):
        return census
    raise unknown(Message("census"), id, [census.id for census in every(connection)])


def before(connection: Connection, id: str) -> Census | None:
    row = connection.execute("SELECT previous FROM previous_censuses WHERE census = %s", [id]).fetchone()
    return get(connection, row["previous"]) if row else None


def at_revision(connection: Connection, revision: int) -> Census:
    (row,) = connection.execute(
        """SELECT c.id, c.country, r.date, r.title, r.source
           FROM census_revisions r JOIN censuses c ON c.id = r.census WHERE r.id = %s""",
        [revision],
    )
    return Census(**row)


def lock_census(connection: Connection, id: str) -> None:
    """Keep others from changing this census until the transaction ends."""
    lock(connection, f"census {id}")


def save(connection: Connection, census: Census, amend: bool) -> None:
    """Add the census, or revise its description. Only `amend` allows another date."""
    lock_census(connection, census.id)
    if stored := find(connection, census.id):
        if stored.country != census.country:
            cause = Message(
                "The census {census} is of {stored}, not {country}. Use another id.",
                census=census.id,
                stored=stored.country,
                country=census.country,
            )
            raise InputError(cause, field="country")
        if stored.date != census.date and not amend:
            raise InputError(
                Message(
                    "The census {census} has the date {stored}, not {date}. "
                    "If this is another census, give it "
                    "another id. To correct the date, pass --amend.",
                    census=census.id,
                    stored=str(stored.date),
                    date=str(census.date),
                ),
                field="date",
            )
        census = replace(census, title=census.title or stored.title, source=census.source or stored.source)
    else:
        connection.execute("INSERT INTO countries VALUES (%s) ON CONFLICT DO NOTHING", [census.country])
        connection.execute("INSERT INTO censuses (id, country) VALUES (%s, %s)", [census.id, census.country])
    if census != stored:
        connection.execute(
            """INSERT INTO census_revisions (census, date, title, source, recorded_by)
               VALUES (%s, %s, %s, %s, %s)""",
            [census.id, *astuple(census)[2:], actor()],
        )
