"""Numbers as headlines and labels give them."""


def rounded(value: float) -> str:
    """Three significant figures or, from 100, a whole number with its thousands set apart."""
    return f"{value:.3g}" if abs(value) < 100 else f"{value:,.0f}"


def age_label(age: float) -> str:
    return "1 year" if age == 1 else f"{age:g} years"
