"""What each command of `nigwh` answers.

An answer is a document of exact values (`record`). `sheet` works out their digits and closed forms,
and `page` and `data` put those in the document, for a reader or for a program.
"""
