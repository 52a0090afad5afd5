"""Numbers in sentences."""


def figure(value: float, decimals: int = 4) -> str:
    if isinstance(value, int) or not decimals:
        return f"{round(value):,}"
    if 0 < abs(value) < 10**-decimals:
        return f"{value:.2g}"
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def amount(value: float, unit: str) -> str:
    """A cost as a person would say it. `unit` is "m", "s" or unknown."""
    if unit == "m":
        return f"{value / 1000:,.1f} km" if value >= 1000 else f"{value:.0f} m"
    if unit == "s":
        hours, minutes = divmod(round(value / 60), 60)
        if hours:
            return f"{hours:,} h {minutes:02} min"
        return f"{minutes} min" if value >= 60 else f"{value:.0f} s"
    return figure(value)
