"""What a heading says of the stops, or of a unit. It says so only if the whole of it is known.

One word is not enough: "latest start" is no start, and "closed until" is no latest time.
"""

import re

from nx_labeltsp.headings import axes, is_identifier, is_measure, words

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
KILOMETRES = {"km": 1.0, "metres": 0.001, "miles": 1.609344}

_UNITS = {
    "seconds": "s|secs?|seconds?|sek|sekunden|secondes|segundos|secondi",
    "minutes": "mins?|minutes?|minuten|minutos|minuti",
    "hours": "h|hrs?|hours?|std|stunden|heures|horas|ore|uur",
    "km": "kms?|kilomet(er|re)s?",
    "metres": "m|met(er|re)s?",
    "miles": "mi|miles?",
}
_RATES = {"per", "speed", "rate", "kmh", "mph"}

_FILLER = re.compile(
    r"times?|windows?|tw|slots?|timeslot|timewindow|of|the|a|at|in|on|for|is|be|must|can|may|"
    r"should|h+|mm|ss|hhmm|local|utc|datetime|day|allowed|possible|preferred|requested|promised|"
    r"estimated|est|expected|planned|avg|average|customer|client|stop|site|shop|store|business|"
    r"when|zeit|uhrzeit|uhr|zeitfenster|heure|hora|ora|de|d|di"
)
_EVENT = (
    "(start|starts|starting|begin|begins|arrival|arrive|eta|delivery|deliver|delivered|visit|"
    "service|serve|served|pickup|pick up|collection|appointment|available|availability|date)"
)
_FROM = "(earliest|from|after|min|minimum|lower|lower bound|(not|no) (before|earlier than))"
_UNTIL = (
    "(latest|to|until|till|up to|by|before|max|maximum|upper|upper bound|deadline|due|due by|"
    "(not|no) (after|later than))"
)
_OPEN = "(open|opens|opening)"
_WORK = "(service|servicing|visit|visiting|unload|unloading|loading|handling|dwell|stay)"
_ROLES = {
    "service": f"(service|servicing|unload|unloading|loading|handling|dwell|stay)( length)?|"
    f"({_WORK} )?duration( {_WORK})?|(visit|visiting) length|spent|servicetime|dauer|servicezeit|"
    "aufenthalt|duree|duracion|durata",
    "earliest": f"({_EVENT} )*{_FROM}( {_EVENT})*|({_EVENT} )?({_OPEN}|start|starts|begin|begins)|"
    f"{_OPEN} (from|after)|(ready|release)( from| date)?|start date|early|readytime|starttime|"
    "opentime|von|ab|fruhestens|beginn|ouverture|debut|desde|apertura|inicio|dalle|van",
    "latest": f"({_EVENT} )*{_UNTIL}( {_EVENT})*|({_EVENT} )?(close|closes|closing|end|ends)|"
    f"{_OPEN} (to|until|till)|end date|late|cutoff|cut off|duedate|duetime|endtime|closetime|"
    "bis|spatestens|ende|fermeture|fin|hasta|cierre|chiusura|alle|tot",
    "date": "date|datum|fecha|(delivery|visit|service) date",
    "scores": "scores?|prizes?|profits?|rewards?",
    "penalties": "((skip|drop) )?(penalty|penalties)( cost)?|(skip|drop) cost",
    "groups": "(groups?|clusters?)( id| name| number| no)?",
}
_STOP = re.compile(
    r"(stop|node|customer|client|location|place|site|city|town|task|job|activity|item|address)s?"
    r"( (name|id|no|number|code))?|name"
)
_OTHER = re.compile(
    r"demand|quantity|qty|load|weight|kg|volume|capacity|priority|phone|level|charge|fee|cost|"
    r"price|type|notes?|remarks?|comments?|parcels|packages|pallets|elevation|altitude"
)

_SINCE = re.compile(r"(?i)\W(from|after|since|past) (the )?(midnight|start|departure|[\d:]+)\b")
"""A remark on where the count of time begins."""

_NOUN = re.compile(r"(stop|node|customer|location|place|site|task|job|address|point|name|id)s?")
_MUST = "((must|should|has to) )?((be|come|comes|is|go|goes) )?((done|served|visited) )?"
_ORDER = {
    "earlier": "((do|visit|serve) )?first|earlier|pred|predecessors?|previous|prev|prior|"
    "prerequisites?|pickup|pick up|pick|collect|collection|from|origin|source|start|sender|"
    f"{_MUST}(blocked by|preceded by|depends on|dependent on|requires|needs|waits for|follows?)|"
    "dependency|dependencies|(must|should) (be|come) after|comes after|only after|not before|"
    "von|zuerst|vorganger|abholung",
    "later": "then|second|later|succ|successors?|next|delivery|deliver|dropoff|drop off|drop|to|"
    f"destination|dest|target|end|recipient|{_MUST}(blocks|followed by|precedes?|required by)|"
    "(must|should) (be|come) before|comes before|nach|dann|nachfolger|lieferung",
}


def every_word(heading: str) -> list[str]:
    """With those in brackets, which may turn the sense, as in "start (latest)"."""
    return words(re.sub(r"[(\[]", " ", heading))


def unit_named(word: str) -> str | None:
    return next((unit for unit, names in _UNITS.items() if re.fullmatch(names, word)), None)


def unit_of(heading: str) -> str | None:
    """One of SECONDS or KILOMETRES, if the heading ends in it or puts it beside a measure."""
    said = every_word(re.sub(r"(?i)'s\b|\(?\b[hm]+:[ms:]+\)?", "", heading))
    if said[:1] == ["min"] and len(said) > 1:  # the least
        said = said[1:]
    units = set(filter(None, map(unit_named, said)))
    if len(units) != 1 or _RATES.intersection(said):
        return None
    unit, others = units.pop(), [word for word in said if not unit_named(word)]
    if said[-1] == "m" and not re.search("dist|len|^[xy]$", " ".join(others)):  # or minutes
        return None
    last = unit_named(said[-1]) and (len(said[-1]) > 1 or others)
    return unit if last or (len(said[0]) > 1 and unit_named(said[0])) or "in" in said else None


def title_unit(title: str) -> str | None:
    """Of a title such as "Driving times in minutes", but not of "Round for the small hours"."""
    said = every_word(title)
    measured = all(map(unit_named, said)) or any(is_measure(w) for w in said if not unit_named(w))
    return unit_of(title) if measured or re.search(r"(?i)(\bin |\()\w+\)?$", title) else None


def role_of(heading: str) -> str | None:
    """One of `_ROLES`, "window" for both its ends, "stop", or "other" for what sets no route."""
    said = every_word(_SINCE.sub("", heading))
    if _STOP.fullmatch(" ".join(said)):
        return "stop"
    least = said[:1] == ["min"]
    kept = [w for n, w in enumerate(said) if unit_named(w) not in SECONDS or (least and not n)]
    core = " ".join(word for word in kept if not _FILLER.fullmatch(word))
    timed = len(kept) < len(said) or "time" in said
    whole = {"window", "windows", "tw", "slot", "slots", "timeslot", "timewindow", "hours"}
    if whole.intersection(said) and re.fullmatch("|opening|delivery|available|working", core):
        return "window"
    if core == "open" and "hours" in said:
        return "window"
    there = not core and said[-2:-1] in (["on"], ["at"]) and said[-1] in ("stop", "site")
    if timed and (there or core in ("visit", "visiting")):
        return "service"
    if role := next((role for role, form in _ROLES.items() if re.fullmatch(form, core)), None):
        return role
    other = said and (is_identifier(heading) or _OTHER.fullmatch(said[-1]))
    return "other" if other or (len(said) < 3 and axes([heading]) != [None]) else None


def keyword_of(heading: str) -> str | None:
    """The argument of the solver that a column so headed is for."""
    role = role_of(heading)
    if role in ("earliest", "latest", "window", "service"):
        return "windows"
    return role if role in ("scores", "penalties", "groups") else None


def turn_of(heading: str) -> str | None:
    """Whether the stops below it are the "earlier" or the "later" of their pairs.

    "before" and "after" come back as they are, since only the other heading can settle them.
    """
    core = " ".join(word for word in every_word(heading) if not _NOUN.fullmatch(word))
    if core in ("before", "after"):
        return core
    return next((turn for turn, form in _ORDER.items() if re.fullmatch(form, core)), None)
