"""One module a file format. Start at `gpx`, which is short.

To add a format, write a module with these, and list it in `keywords.MODULES`:

- `matches(text)`: whether a file that begins so is of this format;
- `vet(text, options)`: refuse an oversized file by its beginning, or return its limit in bytes;
- `read(text, options)`: a `Reading`.

The first in that list that matches is used. If the format holds points, edges or a matrix, name it
in `files._HOLDERS` too, so that `format="points"` admits it. Then add it to the lists that users
read (in `read_graph`'s docstring, `docs/files.md` and `docs/command-line.md`), and to the tests of
round trips and of size. Formats that are written are in `writers/`.

A workbook goes to `xlsx`, and text that nothing matches to `delimited`. `geojson` and `json_*`
serve `json`; `edgelist` and `tsptw` serve `delimited`; `sheets` serves `xlsx`; `tsplib_*`
serve `tsplib`. `documents` (XML), `maps` and `networks` are what several formats share.
"""
