"""From a study file and a database to a study that can be run."""
