"""The revisions, on a real server."""

import re
import shutil

import numpy as np
import psycopg
import pytest
import sqlalchemy
from alembic import command as alembic
from alembic.config import Config
from psycopg.conninfo import make_conninfo

import indirecta
from indirecta import bundled_references
from indirecta.api.connecting import transaction
from indirecta.store import references, schema
from indirecta.store.database import Database
from indirecta.store.models import BaseRow
from tests.places import ROOT


@pytest.fixture
def draft(tmp_path):
    """The lines of `upgrade` that `alembic revision --autogenerate` writes."""
    config = Config(ROOT / "alembic.ini")
    versions = shutil.copytree(config.get_main_option("version_locations"), tmp_path / "versions")
    config.set_main_option("version_locations", str(versions))

    def run():
        alembic.revision(config, "trial", autogenerate=True, rev_id="9999")
        text = (versions / "9999_trial.py").read_text(encoding="utf-8")
        assert f'down_revision = "{schema.revisions()[-1]}"' in text
        return re.findall(r"^    (op\..*)", text, re.MULTILINE)

    return run


def test_nothing_is_drafted_while_the_models_and_the_revisions_agree(draft):
    assert draft() == []


def test_a_new_model_is_drafted(draft):
    table = sqlalchemy.Table("notes", BaseRow.metadata, sqlalchemy.Column("text", sqlalchemy.Text))
    try:
        assert draft() == ["op.create_table('notes',"]
    finally:
        BaseRow.metadata.remove(table)


def test_the_models_have_the_checks_of_the_revisions(database):
    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=lambda: psycopg.connect(database), poolclass=sqlalchemy.NullPool
    )

    with engine.connect() as connection:
        for name, table in BaseRow.metadata.tables.items():
            stored = {check["name"] for check in sqlalchemy.inspect(connection).get_check_constraints(name)}
            assert stored == {c.name for c in table.constraints if isinstance(c, sqlalchemy.CheckConstraint)}


def test_the_seeded_tables_are_those_of_the_package(database):
    with transaction() as connection:
        stored = {table.name: table for table in references.read(connection, references.current(connection))}
    assert set(stored) == {table.name for table in bundled_references.references()}
    for table in bundled_references.references():
        assert table.citation and table.grade in ("A", "B", "C")
        np.testing.assert_equal(_content(stored[table.name]), _content(table))


def _content(table):
    return dict(table.columns) if hasattr(table, "columns") else [vars(life) for life in table.tables]


def test_an_older_database_is_brought_up_to_date(blank_database):
    with blank_database() as url:
        schema.upgrade({"conninfo": url}, "0001")
        with Database(url) as opened, opened.transaction() as connection:
            assert schema.is_current(connection)


def test_a_database_from_a_newer_release_is_refused(database, sql):
    sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(indirecta.DatabaseError, match="newer release"), indirecta.connect(database):
        pass


def test_every_view_is_documented(sql):
    views = sql(
        "SELECT viewname, obj_description(viewname::regclass) FROM pg_views WHERE schemaname = 'public'"
    )
    manual = (ROOT / "docs/schema.md").read_text(encoding="utf-8")
    assert views
    assert [name for name, comment in views if not comment or f"`{name}`" not in manual] == []


def test_a_bad_url_is_refused_without_repeating_its_password():
    with pytest.raises(indirecta.DatabaseError) as error, indirecta.connect("mysql://me:secret@/x"):
        pass
    assert "secret" not in str(error.value)


def test_a_database_that_cannot_hold_every_name_is_refused(blank_database):
    with (
        blank_database("template0 ENCODING 'SQL_ASCII' LOCALE_PROVIDER libc LOCALE 'C'") as url,
        pytest.raises(indirecta.DatabaseError, match="encoding is SQL_ASCII"),
        indirecta.connect(url),
    ):
        pass


def test_a_user_who_may_not_create_tables_is_told_so(blank_database):
    with blank_database() as url:
        reader = make_conninfo(url, options="-c role=pg_read_all_data")
        with (
            pytest.raises(indirecta.DatabaseError, match="as the database's owner"),
            indirecta.connect(reader),
        ):
            pass
