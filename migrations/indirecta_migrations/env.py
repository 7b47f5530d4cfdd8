"""Alembic's entry point. The caller passes an open connection, and owns its transaction."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
with context.begin_transaction():
    context.run_migrations()
