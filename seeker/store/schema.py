"""The tables as they are today. A change here needs a migration; docs/database.md describes them."""

from sqlalchemy import JSON, Boolean, Column, Float, ForeignKey, Index, Integer, MetaData, Table, Text

metadata = MetaData()

studies = Table(
    "studies",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("created_at", Text, nullable=False),
    Column("path", Text, nullable=False),
    Column("relative_path", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("overrides", JSON, nullable=False),
    Column("files", JSON, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("earlier_rows", Integer, nullable=False, server_default="0"),
    Column("reproductions", Integer, nullable=False, server_default="0"),
    Column("irreproducible", Text),
)

systems = Table(
    "systems",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("variables", Text, nullable=False),
)

budgets = Table(
    "budgets",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("added", Boolean, nullable=False),
    Column("time_limit", Float),
    Column("replication_limit", Integer),
)

stages = Table(
    "stages",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("study", ForeignKey("studies.id"), nullable=False),
    Column("phase", Text, nullable=False),
    Column("added", Boolean, nullable=False),
    Column("time_limit", Float),
    Column("replication_limit", Integer),
    Column("seconds", Float, nullable=False),
    Column("finished", Boolean, nullable=False),
    Column("stopped_by", Text),
    Column("recommended", JSON, nullable=False),
    Column("budget", Integer),
)

rounds = Table(
    "rounds",
    metadata,
    Column("stage", ForeignKey("stages.id"), primary_key=True),
    Column("number", Integer, primary_key=True),
    Column("budget_spent", Float, nullable=False),
    Column("replications_left", Float),
    Column("thinking", Float, nullable=False),
)

replications = Table(
    "replications",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("system", ForeignKey("systems.id"), nullable=False),
    Column("phase", Text, nullable=False),
    Column("stage", ForeignKey("stages.id"), nullable=False),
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

requests = Table(
    "requests",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("trip", Integer, nullable=False),
    Column("stage", ForeignKey("stages.id"), nullable=False),
    Column("round", Integer, nullable=False),
    Column("stream", Text, nullable=False),
    Column("system", Integer, nullable=False),  # a withdrawn request's may be gone
    Column("position", Integer, nullable=False),
    Column("seed", Integer, nullable=False),
    Column("state", Text, nullable=False),
)

seed_blocks = Table(
    "seed_blocks",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("scramble", Text, nullable=False),
    Column("stream", Text, nullable=False),
    Column("system", Integer, nullable=False),
    Column("position", Integer, nullable=False),
    Column("size", Integer, nullable=False),
    Column("counter", Integer, nullable=False),
    Index("seed_blocks_of_stream", "stream"),
)

selections = Table(
    "selections",
    metadata,
    Column("id", ForeignKey("stages.id"), primary_key=True),
    Column("origin", Integer, nullable=False),
    Column("procedure", Text, nullable=False),
    Column("settings", JSON, nullable=False),
    Column("confidence", Float, nullable=False),
    Column("delta", Float),
    Column("outdated", Boolean, nullable=False),
    Column("guarantee", JSON(none_as_null=True)),
    Column("warnings", JSON, nullable=False),
    Column("estimate", JSON(none_as_null=True)),
    Column("deltas", JSON(none_as_null=True)),
)

selection_systems = Table(
    "selection_systems",
    metadata,
    Column("selection", ForeignKey("selections.id"), primary_key=True),
    Column("system", ForeignKey("systems.id"), primary_key=True),
    Column("status", Text, nullable=False),
    Column("rank", Integer),
    Column("gap_low", Float),
    Column("gap_high", Float),
)
