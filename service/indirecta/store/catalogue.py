"""What a database holds, as PostgreSQL's own catalogue lists it, so that a new table needs no mention here.

Only what is in indirecta's schema and has the owner of its tables counts, and nothing of an extension's.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from psycopg.sql import SQL, Identifier

from indirecta.store.schema import Session

# Each with what DROP calls it. Those that are part of another, like a table's own sequence, are `dependent`.
OBJECTS = """
    SELECT o.oid, o.name, i.type, i.identity,
           EXISTS (SELECT FROM pg_depend WHERE (classid, objid) = (o.class, o.oid) AND objsubid = 0
                   AND deptype IN ('a', 'i')) AS dependent
    FROM (SELECT tableoid, oid, relname, relnamespace, relowner FROM pg_class
          WHERE relkind IN ('r', 'v', 'm', 'S')
          UNION ALL SELECT tableoid, oid, proname, pronamespace, proowner FROM pg_proc
          UNION ALL SELECT tableoid, oid, typname, typnamespace, typowner FROM pg_type
          ) o (class, oid, name, namespace, owner), pg_identify_object(o.class, o.oid, 0) i
    WHERE (o.namespace, o.owner) = (SELECT relnamespace, relowner FROM pg_class
                                    WHERE oid = 'alembic_version'::regclass)
      AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = (o.class, o.oid, 'e'))"""


def tables(connection: Session) -> dict[str, list[str]]:
    """The stored columns of each table, but for that which holds the schema's revision."""
    rows = connection.execute(
        f"""SELECT name, ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = o.oid AND attnum > 0
                               AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns
            FROM ({OBJECTS}) o WHERE type = 'table' AND name <> 'alembic_version' ORDER BY name"""
    )
    return {row["name"]: row["columns"] for row in rows}


def sequences(connection: Session) -> dict[str, int]:
    """The next number of each sequence."""
    next_numbers = {}
    for row in connection.execute(f"SELECT name FROM ({OBJECTS}) o WHERE type = 'sequence' ORDER BY name"):
        query = SQL("SELECT last_value + is_called::integer AS next FROM {}").format(Identifier(row["name"]))
        (state,) = connection.execute(query)
        next_numbers[row["name"]] = state["next"]
    return next_numbers


def objects(connection: Session) -> set[str]:
    """All that `drop_everything` can take away: also anyone's views, which may be built on ours."""
    rows = connection.execute(
        f"""SELECT type, identity FROM ({OBJECTS}) o WHERE NOT dependent
            UNION SELECT type, identity FROM pg_class c, pg_identify_object(c.tableoid, c.oid, 0)
                  WHERE relkind IN ('v', 'm') AND relpersistence <> 't'"""
    )
    return {f"{row['type']} {row['identity']}" for row in rows}


def drop_everything(connection: Session) -> None:
    for row in connection.execute(f"SELECT type, identity FROM ({OBJECTS}) o WHERE NOT dependent"):
        connection.execute(f"DROP {row['type']} IF EXISTS {row['identity']} CASCADE")


@contextmanager
def rules_lifted(connection: Session, names: Iterable[str]) -> Iterator[None]:
    """The tables take rows in any order and fire no trigger. Their foreign keys are checked at the end.

    Their owner may do this, whereas only a superuser may switch off a foreign key.
    """
    tables = [Identifier(name).as_string(connection) for name in names]
    keys = connection.execute(
        """SELECT conrelid::regclass::text AS table, quote_ident(conname) AS name,
                  pg_get_constraintdef(oid) AS definition
           FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])""",
        [tables],
    ).fetchall()
    for key in keys:
        connection.execute(f"ALTER TABLE {key['table']} DROP CONSTRAINT {key['name']}")
    for table in tables:
        connection.execute(f"ALTER TABLE {table} DISABLE TRIGGER USER")
    yield
    for key in keys:
        connection.execute(f"ALTER TABLE {key['table']} ADD CONSTRAINT {key['name']} {key['definition']}")
    for table in tables:
        connection.execute(f"ALTER TABLE {table} ENABLE TRIGGER USER")
