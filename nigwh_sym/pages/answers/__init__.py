"""What each command of `nigwh` answers, and how that is written.

An answer is one record of exact values (`record`), made by `laws`, `problems` or `derivations`.
`glossary` writes its closed forms and collects the `definitions` of the names in them, and
`as_text`, `as_latex` and `as_json` lay it out.
"""
