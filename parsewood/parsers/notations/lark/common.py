"""The terminals of `%import common`, as patterns of our own that match the same text.

Lark tries the longer of two patterns first where their widths tie, so each entry also has the
length of Lark's pattern.
"""

_INT = "[0-9]+"
_EXPONENT = f"[eE][-+]?{_INT}"
_DECIMAL = rf"(?:{_INT}\.[0-9]*|\.{_INT})"
_FLOAT = f"(?:{_INT}{_EXPONENT}|{_DECIMAL}(?:{_EXPONENT})?)"
_NUMBER = f"(?:{_FLOAT}|{_INT})"

COMMON = {
    "DIGIT": ("[0-9]", 5),
    "HEXDIGIT": ("[0-9A-Fa-f]", 21),
    "INT": (_INT, 10),
    "SIGNED_INT": (f"[-+]?{_INT}", 24),
    "DECIMAL": (_DECIMAL, 44),
    "_EXP": (_EXPONENT, 31),
    "FLOAT": (_FLOAT, 126),
    "SIGNED_FLOAT": (f"[-+]?{_FLOAT}", 140),
    "NUMBER": (_NUMBER, 141),
    "SIGNED_NUMBER": (f"[-+]?{_NUMBER}", 155),
    "_STRING_INNER": (r"[^\n]*?", 3),
    "_STRING_ESC_INNER": (r"(?:[^\\\n]|\\.)*?", 18),
    "ESCAPED_STRING": (r'"(?:[^\\\n]|\\.)*?"', 20),
    "LCASE_LETTER": ("[a-z]", 5),
    "UCASE_LETTER": ("[A-Z]", 5),
    "LETTER": ("[A-Za-z]", 15),
    "WORD": ("[A-Za-z]+", 20),
    "CNAME": ("[A-Za-z_][0-9A-Za-z_]*", 53),
    "WS_INLINE": (r"[\t ]+", 13),
    "WS": (r"[\t\n\f\r ]+", 12),
    "CR": (r"\r", 1),
    "LF": (r"\n", 1),
    "NEWLINE": (r"(?:\r?\n)+", 12),
    "SH_COMMENT": ("#.*", 6),
    "CPP_COMMENT": ("//.*", 9),
    "C_COMMENT": (r"/\*(?s:.)*?\*/", 13),
    "SQL_COMMENT": ("--.*", 7),
}
