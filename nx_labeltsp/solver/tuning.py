"""The numbers that steer the search. They decide how long it takes, and never what it finds.

Modules read them as `tuning.NAME` when they run, so a test can force any route. A number that
shapes a single algorithm, or that a kernel reads, stays beside its code.
"""

from typing import NamedTuple


class Effort(NamedTuple):
    """Cutting stops when `window` rounds together close less than `share` of the gap."""

    window: int
    share: float
    parity: bool
    """Whether parity cuts are sought, besides subtour cuts."""
    thorough: bool = False
    """Whether star cuts and coarse parity cuts are, even while the LP has no star cut. Most graphs
    gain nothing by them."""
    enough: float = 0.0
    """Or when no more edges than this are undecided, for each stop."""


# Which route a proof takes

TABLE_STOPS = 14
"""Up to here the table is quicker than any bound."""

TABLE_WORTH_A_REGION = 16
"""The size at which the table takes as long as one region. It doubles with each stop."""

OTHER_PROOF_AFTER = 8
"""Tasks. Most searches that will end soon have ended by then."""

MOST_ARCS_PER_NODE, MOST_NODES_ON_EDGES = 8, 1000
"""On a denser or larger graph the proof on edges has no chance."""

WORK_ON_EDGES = 30_000_000
"""In labels: several seconds. Then the search goes on as before."""

NARROW_WORK = 60_000_000
"""In labels: a few seconds, and a gigabyte. A graph whose sweep would take more is not narrow."""

NARROW_WORK_AT_ONCE = 300
"""Times the stops squared, about what the root of a search takes. A longer sweep waits until
branching proves slow."""

NARROW_WORK_A_SECOND = 20_000_000
"""A sweep that would not end in time at this pace is not begun at once."""

NARROW_OVERRUN = 4
"""Once begun, it may take this many times that: one-way links add labels that no plan foresees."""

RINGS_PER_STOP = 4
"""With more independent cycles than this, as on a large street map, no sweep is planned."""

NODES_PER_STOP = 4
"""With more, as on a large street map, most blocks hold one stop or none, and save no time."""

TWINS_WORTHWHILE = 1000
"""Permutations. Only path labels know of twins, and with fewer the frontier is quicker."""

MOST_BY_TREES = 160
"""Stops. Beyond this the LP is as quick as spanning trees, and its prices are better."""

LARGE = 1200
"""From this many stops pricing all edges takes seconds, so a good cycle and a bound come first."""

BOUND_SHARE = 0.7
"""Of the time that remains, the most that this bound takes. It is worth little until it ends."""

LP_SECONDS = 7e-7
"""Times the stops squared: the least time in which an LP over all edges would be of use."""

# Good cycles

NEIGHBOURS = 6
"""For each stop, in local search and in the first LP."""

DIRECTED_NEIGHBOURS = 8
"""A directed move has fewer ways to close."""

MOST_KICKED = 150
"""Stops. Beyond this, breeding is the quicker way to a good cycle."""

SMALL_BROOD, BROOD, LARGE_BROOD = 20, 60, 200
"""Cycles that are bred together. The time is about in proportion."""

MOST_BY_SMALL_BROOD = 400
"""Stops. Beyond this the small brood often misses the optimum, which costs many rounds of cuts."""

LOOSE = 0.15
"""A gap to the assignment bound that suggests nearly symmetric costs."""

TOUR_SHARE = 0.6
"""Of the time that remains, the most that one search for cycles takes."""

ROOT_BREEDS_AFTER = 10, 30, 90
"""Pricings in the root's last stage. With a second worker, that one breeds instead."""

BREED_AFTER = 1, 8, 32, 128, 512
"""After so many tasks, cycles are bred anew: a long search may mean that the best is poor."""

# Cuts

SUBTOURS_ONLY = Effort(window=10, share=0.001, parity=False)
"""The first LP. Subtour cuts are cheap, and enough for most graphs."""

LABEL_READY = 8.0
"""Undecided edges for each stop. With so few, labels are tried before further cuts."""

FIRST_PARITY = Effort(window=4, share=0.1, parity=True, enough=LABEL_READY)
"""Short, since a better cycle may help more than further cuts."""

AT_THE_ROOT = Effort(window=12, share=0.05, parity=True)
"""What the root gains, every region inherits."""

PATIENT = Effort(window=40, share=0.02, parity=True)
"""For a root that is still far from labels. Cuts can fail for many rounds, and then bite."""

THOROUGH = PATIENT._replace(thorough=True)
"""If that fails too, beyond `FEW_STOPS`. It comes last, as labels pay nothing for star cuts."""

BELOW_THE_ROOT = Effort(window=2, share=0.1, parity=True)
"""Splitting again gains more than long cutting does."""

DROPPING_ROUNDS = 2
"""Rounds between removals of slack cuts. Many are wanted back if they go at once."""

PRICING_ROUNDS = 3
"""Rounds of cuts between pricings, so that a run cut short has a recent proven bound."""

CUTS_TRIED, CUTS_TAKEN = 120, 50
"""Parity cuts in a round: those that are written out, and those that go into the LP."""

STAR_SEEDS, STARS_TAKEN = 120, 40
"""Star cuts in a round: the sets of each kind that they grow from, and those that go in the LP."""

NODES_PER_CUT = 4
"""A large graph has room for more."""

# Labels and branching

SCOUTING_BEAM, FIRST_BEAM = 120, 2500
"""A beam search that improves the best cycle; and then a sweep that is cheaper than the parity cuts
that it often saves."""

WORTH_A_BEAM = 8
"""Undecided edges for each stop. With more, a beam of labels neither proves nor finds."""

FEW_STOPS = 40
"""Up to here a beam costs so little that it is worth trying with more edges undecided."""

WORTH_LABELS = 14.0
"""With more, they are not tried at all."""

FAR_FROM_LABELS = 40.0
"""With more, the root will be long, so the best cycle had better be good."""

NEXT_TRY = 0.8
"""After labels have overflowed, the share of the undecided edges at which they are tried again."""

BEAM = 100_000
"""Labels an iteration. A sweep this wide costs about as much as the regions that it saves."""

ROOT_BEAM, ROOT_BEAM_PER_NODE = 8000, 80
"""The greater counts. At the root further cuts are another way on, and cheap on a small graph."""

REHEARSED_BEAM = 24_000
"""A narrower sweep fails about as soon as its rehearsals would."""

REHEARSED_SLACK = 0.4
"""The share of the slack in a rehearsal. All of it makes 10 to 50 times the labels."""

FEW_REHEARSED, MANY_REHEARSED = 0.0125, 0.1
"""Of the beam. Below the first, no better order is sought; above the second, few sweeps succeed."""

REHEARSALS, FAILED_REHEARSALS = 6, 3
"""The most orders that are tried; and the most, if none has room."""

PARTNER_NODES = 300
"""From here a root lasts long enough to share with a second thread. A directed stop is two."""

PARTNER_BREEDS_AFTER = 2, 6, 14
"""Of its turns at labels, those that go to breeding. A poor best cycle may be why labels fail."""

EDGE_PROBES, SET_PROBES = 5, 6
"""Splits tried before one is chosen. Each costs two short LP runs."""

PROBE_ITERATIONS = 30
"""Of the simplex method, in each such run. The bound's first rise tells splits apart."""

STOPS_PER_TASK = 300
"""A task examines this many regions divided by the stops: about a fifth of a second."""

# Counting orders

TALLY_STOPS = 21
"""Besides home: an open path through 20, with its two extra nodes. That takes 350 MB."""

FOR_TIES = Effort(window=3, share=0.05, parity=True)
"""Short, since the proof has left good cuts."""

NARROW_BEAM = 500
"""Cheaper than an LP."""

WIDE_BEAM = 150_000
"""Takes about a second to fail."""

LAST_CHANCE = 5
"""Times that, before the first split. The parts of a region with so many ties seldom all finish."""

PATH_WORK = 1_200_000
"""For one run of path labels: two or three seconds."""

MOST_PATH_EDGES = 600_000
"""Path labels keep a dictionary of a region's edges, which would take too much memory."""

CROWDED_SHARE = 10
"""The parts of a region that overflowed get this fraction of the caps. Their cycles will hardly
be counted in time, so what matters is that they start to flow."""

# Counting walks by footprints

FEW_STEPS = 14
"""Beyond those of one order. Each can double the path labels, and up to here those are through
sooner than an LP on links is set up."""

NARROW_WORK_TO_COUNT = 3_000_000
"""A sweep this short is through sooner than an LP on links is set up."""

FOOTPRINT_WORK = 300_000_000
"""In labels: a minute or two. Then orders take over, which can at least be listed as they come."""

MOST_LINKS_PER_STOP = 6
"""Links for each stop. A plain part with more has too many footprint labels."""

MOST_PIECES = 1000
"""Of a plain part. One that has more will hardly come to an end."""

FOOTPRINT_BEAMS = 30_000, 250_000, 1_500_000
"""Labels a step. A sweep of the first costs about as much as splitting a region. The whole block
may go on to the second, in a better order; and to the third, after probing, if its bound is
already so near that splitting would only repeat labels."""

DEEPEST_SPLIT = 24
"""Splits, one within the other. With more, the regions would run into millions."""

LINK_PROBES = 8
"""Splits tried before one is chosen. Each costs two LP runs."""

LABELS_PER_LINK = 30
"""Counting one footprint alone takes about as long as this many strand labels for each link."""

FIRST_STRAND_ROOM = 300_000
"""Arcs of strand labels, on top of a few for each of the footprints' own, before a better order
is worth looking for."""

# Ranking

FIRST_BAND = 0.5
"""Of a typical difference between a stop's two cheapest steps."""

BAND_GROWTH = 3.0
"""A band is meant to multiply the orders given so far by this. Labels grow about as fast."""

TABLE_STOPS_OF_WALKS = 18
"""Walks need path labels, which the table steers far better than prices do."""

MOST_UNGUIDED, UNGUIDED_WORK = 60, 100_000
"""Stops, and work: about 0.1 s. On a path or a ring so few orders have a walk that they can all be
labelled at once, where bands would widen through countless others."""

RANKING_BEAM = 80_000
"""Wide even at the root, since a region that is split is split again in every later band."""

FIRST_STEPS, STEPS_PER_ORDER = 500_000, 1000
"""For a search over assignments: 0.15 s at first, then by the orders that the last one found."""

MOST_SIFTED = 20_000
"""Orders that are each tested for a walk. Path labels make only those that have one."""

# Side constraints. Work is in about microseconds.

MOST_FOR_SHORTEST = 600
"""Stops. The shortest times between more would take over a fraction of a second."""

LEAD, HEAD_START = 6, 150_000
"""The search that leads gets so many times the work of another, and this much more."""

MANY_ORDERED = 0.1
"""Of all pairs of stops. If the constraints settle the order of more, paths lead at first."""

MANY_TIMED = 0.25
"""Of the stops. Where they are chosen, paths lead at first if more have a deadline."""

HEURISTIC_SHARE, LEAST_HEURISTIC_SHARE, HEURISTIC_PATIENCE = 0.3, 0.12, 300_000
"""Of the searches' work: until that has doubled, and this much more, with no better order; and
after that."""

HEURISTIC_AFTER, EARLY_HEURISTIC_SHARE = 80_000, 0.05
"""Its start and its share beside a search that has no bound yet, which may need no good order."""

FIRST_REPAIR = 0.5
"""Times the stops squared: the least that the heuristic spends on the first order it is handed."""

SHORTEST_RUN = 0.05
"""Of the searches' work. The heuristic waits until so much is due to it."""

ALONGSIDE_AFTER = 300_000
"""The searches' work before the heuristic goes to a second worker. Until then they are mostly in
Python, and a thread only holds them up."""

RUN_ALONGSIDE = 5000
"""The heuristic's work on a second worker, between two looks at what the searches have found."""

SHORT_TRY, LONG_TRY = 100_000, 50_000_000
"""For the first try at the plain problem: where paths lead, and elsewhere."""

LATE_BANDS = 400_000
"""Where paths lead, the work that each band above the plain optimum is taken to need."""

PLAIN_SHARE = 0.75
"""Of the time that remains, the most that it takes. The rest is for repairing its cycle."""

FIRST_REACH, QUICK_REACH, SLOW_REACH, LONG_BAND = 2.0, 1.5, 1.17, 150_000
"""Undecided edges for each stop, from which the sieve's bands start; and the factor from each to
the next, before and after their work grows steeply or passes this much."""

HOPELESS_SHARE, HOPELESS_BAND = 1 / 3, 40_000
"""A band that takes this much work, and covers less of the gap, shows that none will close it."""

SIEVE_BEAM, SIEVE_LABELS, SIEVE_WORK = 400_000, 600_000, 30_000_000
"""For an iteration: frontier labels, the sieve's own, and its steps. Beyond any, it splits."""

SHARE_FOR_SCORES = 0.93
"""Of the time, the most that the highest score takes. The rest is for a cheap tour with it."""

WORK_FOR_A_HEAD = 300_000
"""Before the first ties are given, they are all sought for this long."""
