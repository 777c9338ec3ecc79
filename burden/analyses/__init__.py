"""Warehouse to methods to result tables. A study is run from what is stored, never from files."""
