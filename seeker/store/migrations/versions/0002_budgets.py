"""Budgets, selections without a delta, and the pick's own estimate."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Float, Integer

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "budgets",
        Column("id", Integer, primary_key=True),
        Column("added", Boolean, nullable=False),
        Column("time_limit", Float),
        Column("replication_limit", Integer),
    )
    op.add_column("stages", Column("budget", Integer))
    with op.batch_alter_table("selections") as selections:
        selections.alter_column("delta", existing_type=Float, nullable=True)
        selections.add_column(Column("estimate", JSON))
