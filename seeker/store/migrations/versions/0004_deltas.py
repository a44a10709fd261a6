"""A selection's delta for each of several objectives."""

from alembic import op
from sqlalchemy import JSON, Column

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("selections", Column("deltas", JSON))
