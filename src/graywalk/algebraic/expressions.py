"""Read text such as `(1+sqrt(5))/2` or `x - 2*y`, by recursive descent. Nothing is evaluated.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = {"+" | "-"} power
    power   = atom [("^" | "**") signed]
    atom    = number | name | "(" sum ")" | function "(" sum ")" | "√" atom

A product may leave out `*` between a number and a name, as in `2x`.
"""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from graywalk import limits
from graywalk.arguments import plain_minus
from graywalk.errors import InputError, LimitError, brief

Form = dict[str, Any]
"""The coefficient of each variable, and under "" the constant."""

EXACT_DIGITS = 9
"""A decimal with more significant digits than this is taken to be rounded."""

FUNCTIONS = ("sqrt", "cbrt", "cos", "sin", "tan")
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_MOST_BITS = 4 * limits.DIGITS.most


def read_form(text: str, place: str, read_number: Callable[[str, str], Any]) -> Form:
    """A linear form. `read_number(text, place)` reads a numeral, perhaps as a `Decimal`."""
    parser = _Parser(text, place, read_number)
    try:
        form = parser.sum()
    except ZeroDivisionError:
        raise InputError(f"{place}: {brief(text.strip())} divides by zero") from None
    except LimitError as error:
        raise LimitError(f"{place}: {error}".replace(f"{place}: {place}", place)) from None
    if parser.tokens:
        raise parser.fault(f"{brief(parser.tokens[-1])} is out of place")
    if form.pop("pi", 0):
        raise parser.fault("pi is not algebraic; write it as a decimal")
    return {name: parser.marked(value) for name, value in form.items()}


class _Parser:
    """`tokens` has those that are left, the next one last. It takes pi for a variable."""

    def __init__(self, text: str, place: str, read_number: Callable[[str, str], Any]) -> None:
        limits.DIGITS.check(len(text), place)
        self._text, self._place, self._read_number = text.strip(), place, read_number
        self.tokens, self._depth = _TOKEN.findall(plain_minus(text))[::-1], 0
        self._decimals: list[Decimal] = []

    def fault(self, cause: str) -> InputError:
        return InputError(f"{self._place}: in {brief(self._text)}, {cause}")

    def marked(self, value: Any) -> Any:
        """As a `Decimal` if it comes from one, since then it may have been rounded."""
        for decimal in self._decimals:
            if value and value in (decimal, decimal.copy_negate()):
                return decimal.copy_sign(1 if value > 0 else -1)
        if any(
            len(decimal.normalize().as_tuple().digits) > EXACT_DIGITS for decimal in self._decimals
        ):
            try:
                return Decimal(repr(float(value)))
            except OverflowError:
                raise self.fault("a number is too large to round") from None
        return int(value) if isinstance(value, Fraction) and value.denominator == 1 else value

    def _takes(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def sum(self) -> Form:
        form = self._product()
        while sign := self._takes("+", "-"):
            for name, value in self._product().items():
                form[name] = form.get(name, 0) + (value if sign == "+" else -value)
        return form

    def _product(self) -> Form:
        starts_with_a_number = bool(self.tokens) and not self.tokens[-1].isidentifier()
        form = self._signed()
        while True:
            is_adjacent = bool(self.tokens) and (
                self.tokens[-1].isidentifier() or self.tokens[-1] == "√"
            )
            if not (sign := self._takes("*", "/")) and not (
                is_adjacent and starts_with_a_number and form.keys() == {""}
            ):
                return form
            other = self._signed()
            if sign != "/" and form.keys() == {""}:
                form, other = other, form
            factor = self._constant(other)
            form = {
                name: self._small(x / factor if sign == "/" else x * factor)
                for name, x in form.items()
            }

    def _signed(self) -> Form:
        limits.NESTING.check(self._depth, self._place)
        self._depth += 1
        if sign := self._takes("+", "-"):
            form = {name: -x if sign == "-" else x for name, x in self._signed().items()}
        else:
            form = self._atom()
            if self._takes("^", "**"):
                form = {"": self._power(self._constant(form), self._constant(self._signed()))}
        self._depth -= 1
        return form

    def _atom(self) -> Form:
        token = self.tokens.pop() if self.tokens else ""
        if token == "√":
            limits.NESTING.check(self.tokens.count("√") * (self.tokens[-1:] == ["√"]), self._place)
            return {"": self._power(self._constant(self._atom()), Fraction(1, 2))}
        if token == "(" or token.lower() in FUNCTIONS:
            if token != "(" and not self._takes("("):
                raise self.fault(f"{token} needs brackets")
            inner = self.sum()
            if not self._takes(")"):
                raise self.fault("a bracket is not closed")
            return inner if token == "(" else {"": self._applied(token.lower(), inner)}
        if token.isidentifier():
            if self.tokens[-1:] == ["("]:
                raise self.fault(f"{token} is no function; there are {', '.join(FUNCTIONS)}")
            return {"pi" if token in ("Pi", "π") else token: Fraction(1)}
        if not re.match(r"\.?[0-9]", token):
            raise self.fault(
                f"{brief(token)} is out of place" if token else "the end comes too soon"
            )
        if isinstance(number := self._read_number(token, self._place), Decimal):
            self._decimals.append(number)
        return {"": Fraction(number)}

    def _constant(self, form: Form) -> Any:
        if form.keys() - {""}:
            raise self.fault("a variable or pi stands where only a number can")
        return form[""]

    def _applied(self, function: str, argument: Form) -> Any:
        if function in ("sqrt", "cbrt"):
            x = self._constant(argument)
            sign = -1 if function == "cbrt" and x < 0 else 1
            return sign * self._power(sign * x, Fraction(1, 2 if function == "sqrt" else 3))
        from graywalk.algebraic.roots import cosine

        angle = argument.pop("pi", Fraction(0))
        if any(argument.values()) or not isinstance(angle, int | Fraction):
            raise self.fault(f"{function} takes only a rational multiple of pi")
        if function == "cos":
            return cosine(Fraction(angle))
        sine = cosine(Fraction(1, 2) - angle)
        return sine if function == "sin" else sine / cosine(Fraction(angle))

    def _power(self, base: Any, exponent: Any) -> Any:
        if not isinstance(exponent, int | Fraction):
            raise self.fault("an exponent must be rational")
        limits.EXPONENT.check(abs(exponent.numerator), self._place)
        if exponent.denominator > 1 and base:
            if base < 0:
                raise self.fault("the root of a negative number is not real")
            from graywalk.algebraic.roots import radical

            base = radical(base, exponent.denominator)
        self._small(base, abs(exponent.numerator))
        return Fraction(1) * (Fraction(1) * base) ** exponent.numerator

    def _small(self, number: Any, power: int = 1) -> Any:
        """Refuse one that would have too many digits. An integer comes back as a fraction."""
        if isinstance(number, int | Fraction):
            bits, number = max(x.bit_length() for x in number.as_integer_ratio()), Fraction(number)
        else:
            bits = max(number.element.numer().height_bits(), number.element.denom().bit_length())
            bits += max(map(abs, number.field.coefficients)).bit_length()
        if bits * power > _MOST_BITS:
            limits.DIGITS.check(bits * power // 3, self._place)
        return number
