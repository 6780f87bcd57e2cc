"""study.sqlite: its schema and migrations, its queries, and the rule by which runs are reused."""
