"""The first format. Like every migration, it imports none of Seeker, whose code moves on."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Float, ForeignKey, Index, Integer, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "studies",
        Column("id", Integer, primary_key=True),
        Column("created_at", Text, nullable=False),
        Column("path", Text, nullable=False),
        Column("relative_path", Text, nullable=False),
        Column("text", Text, nullable=False),
        Column("overrides", JSON, nullable=False),
        Column("files", JSON, nullable=False),
        Column("warnings", JSON, nullable=False),
    )
    op.create_table(
        "systems",
        Column("id", Integer, primary_key=True),
        Column("variables", Text, nullable=False),
    )
    op.create_table(
        "stages",
        Column("id", Integer, primary_key=True),
        Column("study", Integer, ForeignKey("studies.id"), nullable=False),
        Column("phase", Text, nullable=False),
        Column("added", Boolean, nullable=False),
        Column("time_limit", Float),
        Column("replication_limit", Integer),
        Column("seconds", Float, nullable=False),
        Column("finished", Boolean, nullable=False),
        Column("stopped_by", Text),
        Column("recommended", JSON, nullable=False),
    )
    op.create_table(
        "rounds",
        Column("stage", Integer, ForeignKey("stages.id"), primary_key=True),
        Column("number", Integer, primary_key=True),
        Column("budget_spent", Float, nullable=False),
        Column("replications_left", Float),
        Column("thinking", Float, nullable=False),
    )
    op.create_table(
        "replications",
        Column("id", Integer, primary_key=True),
        Column("system", Integer, ForeignKey("systems.id"), nullable=False),
        Column("phase", Text, nullable=False),
        Column("stage", Integer, ForeignKey("stages.id"), nullable=False),
        Column("round", Integer, nullable=False),
        Column("stream", Text, nullable=False),
        Column("position", Integer, nullable=False),
        Column("seed", Integer),
        Column("status", Text, nullable=False),
        Column("objective", Float),
        Column("outputs", Text),
        Column("seconds", Float),
        Column("attempts", Integer, nullable=False),
        Column("error", Text),
        Column("settled", Boolean, nullable=False),
        Index("replications_once", "system", "stream", "position", unique=True),
    )
    op.create_table(
        "seed_blocks",
        Column("id", Integer, primary_key=True),
        Column("scramble", Text, nullable=False),
        Column("stream", Text, nullable=False),
        Column("system", Integer, nullable=False),
        Column("position", Integer, nullable=False),
        Column("size", Integer, nullable=False),
        Column("counter", Integer, nullable=False),
        Index("seed_blocks_of_stream", "stream"),
    )
    op.create_table(
        "selections",
        Column("id", Integer, ForeignKey("stages.id"), primary_key=True),
        Column("origin", Integer, nullable=False),
        Column("procedure", Text, nullable=False),
        Column("settings", JSON, nullable=False),
        Column("confidence", Float, nullable=False),
        Column("delta", Float, nullable=False),
        Column("outdated", Boolean, nullable=False),
        Column("plan", JSON),
        Column("guarantee", JSON),
        Column("warnings", JSON, nullable=False),
    )
    op.create_table(
        "selection_systems",
        Column("selection", Integer, ForeignKey("selections.id"), primary_key=True),
        Column("system", Integer, ForeignKey("systems.id"), primary_key=True),
        Column("status", Text, nullable=False),
        Column("rank", Integer),
        Column("gap_low", Float),
        Column("gap_high", Float),
    )
