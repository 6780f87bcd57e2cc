"""Reading text, TOML and JSON files as people save them."""
