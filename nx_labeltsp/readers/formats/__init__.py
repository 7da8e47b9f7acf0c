"""One module a file format. Start at `gml`, the shortest.

To add a format, write a module with `matches(text)` and `read(text, options)`, and list it in
`keywords.MODULES`. A zip archive goes to `xlsx`, and text that nothing matches to `delimited`.
`networks` and `json_matrices` are what several formats share.
"""
