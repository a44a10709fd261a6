"""The replications that `ask` has requested."""

from alembic import op
from sqlalchemy import Column, ForeignKey, Integer, Text

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "requests",
        Column("id", Integer, primary_key=True),
        Column("trip", Integer, nullable=False),
        Column("stage", Integer, ForeignKey("stages.id"), nullable=False),
        Column("round", Integer, nullable=False),
        Column("stream", Text, nullable=False),
        Column("system", Integer, nullable=False),
        Column("position", Integer, nullable=False),
        Column("seed", Integer, nullable=False),
        Column("state", Text, nullable=False),
    )
