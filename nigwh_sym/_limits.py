"""The stated limits. The page on accuracy and limits explains each."""

MAX_ORDER = 2_000
MAX_TERMS = 300
MAX_PARAMETER_DIGITS = 600
MAX_DIGITS = 10_000
MAX_INTEGRAL_DIGITS = 200
MAX_FUNCTION_ORDER = 10_000

MAX_TEXT_LENGTH = 50_000
MAX_NESTING = 50
MAX_SQUARE_ROOTS = 14
MAX_UNFOLDED_MOMENT = 30
MAX_SYMBOLIC_ORDER = 20
MAX_DERIVED_ORDER = 50

# A combination of inputs is refused when its estimated arithmetic takes longer than this.
MAX_SECONDS = 300
MAX_BYTES = 400 * 10**6
