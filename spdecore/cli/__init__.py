"""The `spdecore` command, one subcommand a file."""
