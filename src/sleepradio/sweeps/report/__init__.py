"""A sweep's runs as rows, tables, plots and files."""
