"""One module a file format. Start at `gpx`, which is short.

To add a format, write a module with these, and list it in `keywords.MODULES`:

- `matches(text)`: whether a file that begins so is of this format;
- `vet(text, options)`: refuse an oversized file by its beginning, or return its limit in bytes;
- `read(text, options)`: a `Reading`.

A workbook goes to `xlsx`, and text that nothing matches to `delimited`. `geojson` and
`json_matrices` serve `json`; `edgelist` serves `delimited`; `sheets` serves `xlsx`. `documents`
(XML), `maps` and `networks` are what several formats share.
"""
