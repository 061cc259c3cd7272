"""A node's name is text, whatever it looks like to a terminal or to LaTeX."""

import re
import unicodedata

_SYMBOLS = (
    "α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota κ kappa λ lambda μ mu "
    "ν nu ξ xi π pi ρ rho σ sigma ς varsigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma "
    "Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi Ω Omega µ mu "
    "→ to ← leftarrow ↔ leftrightarrow × times ± pm ≤ leq ≥ geq · cdot"
)
_MATHEMATICS = {
    **{sign: "\\" + name for sign, name in re.findall(r"(\S) (\w+)", _SYMBOLS)},
    **{sign: f"^{{{plain}}}" for sign, plain in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{sign: f"_{{{plain}}}" for sign, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-", strict=True)},
    "−": "-",
    "′": "'",
}
_LATEX = {
    **{character: "\\" + character for character in "#$%&_{}"},
    # pdfLaTeX has no Greek in text, and names such as NF-κB and Ca²⁺ are common.
    **{sign: rf"\ensuremath{{{{{code}}}}}" for sign, code in _MATHEMATICS.items()},
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    '"': r"\texttt{\char34}",
    "`": "{}`",
}


def terminal_text(text: str) -> str:
    """Spell out control characters, so that they cannot move the cursor or forge a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def latex_text(text: str) -> str:
    r"""Escape for LaTeX's text mode; inside mathematics, wrap the result in \text{...}."""
    composed = unicodedata.normalize("NFC", terminal_text(text))
    escaped = "".join(_LATEX.get(character, character) for character in composed)
    return re.sub(r"([-'])(?=\1)", r"\1{}", escaped)


def in_standard_fonts(character: str) -> bool:
    """Whether pdfLaTeX sets this character with no package."""
    if character.isascii() or character in "ßæÆøØœŒłŁ–—‘’“”…":
        return True
    letter, *accents = list(unicodedata.normalize("NFD", character))
    has_one = len(accents) == 1 and accents[0] != "\N{COMBINING OGONEK}"
    return ord(character) < 0x180 and letter.isascii() and has_one
