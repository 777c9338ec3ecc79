"""Works out the [[sources]] entry for a table that no reader knows. `ingest` never relies on it.

`understand` runs the rest, in order: `outline` finds the table in its sheet, `kinds` knows each
column by its values, `choosing` gives the columns their `roles` (by `labels`, `counts`,
`named_counts` and `groups`), `constants`, `units` and `coverage` read the `titles` round the table,
and `unused` settles the columns that remain. The result is an `entry`, with a question for whatever
the file does not say. `advice` words it as an error.
"""
