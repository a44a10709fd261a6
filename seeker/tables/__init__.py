"""Reading users' tables of replications: CSV in its many forms, spreadsheets, and other tools' exports."""
