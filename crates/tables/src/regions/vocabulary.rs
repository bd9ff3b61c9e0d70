//! The words that headings use. A table in another language is read by its shape.

type Words = &'static [&'static str];

/// The words for the columns of one kind of list.
pub(crate) struct Vocabulary {
    /// Those for the first and the second of a pair. The first set that fits a header is taken.
    pub(super) pairs: &'static [[Words; 2]],
    /// Those that can mean nothing but the value. The first is what messages call it.
    pub(super) plain: Words,
    /// Those that mean the value only where no other column could.
    pub(super) vague: Words,
    /// Those that name a unit of the value. They say what a column is, but do not set it above others.
    pub(super) units: Words,
    pub(crate) topic: Topic,
    /// What flags call the table, and the flag that picks its column of values.
    pub(crate) table: &'static str,
    pub(super) amount_flag: &'static str,
}

/// What the values of a table are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Topic {
    Flows,
    Distances,
    Links,
    Costs,
}

impl Vocabulary {
    /// The flag that takes the values from this column.
    pub(super) fn choosing(&self, column: &str) -> String {
        match self.topic {
            Topic::Costs => format!("--columns linear=FACILITY,LOCATION,{column}"),
            _ => format!("{} {column}", self.amount_flag),
        }
    }

    /// Whether pairs without values count as 1 each.
    pub(super) fn counts_pairs(&self) -> bool {
        matches!(self.topic, Topic::Flows | Topic::Links)
    }
}

const FROM_TO: &[[Words; 2]] = &[
    [
        &["from", "source", "origin", "src", "von", "de"],
        &["to", "target", "destination", "dest", "dst", "nach", "vers"],
    ],
    [
        &["from", "de", "desde", "origen", "origem", "origine", "quelle", "van", "från", "fra", "откуда"],
        &[
            "to",
            "para",
            "hasta",
            "destino",
            "destination",
            "destinazione",
            "ziel",
            "senke",
            "naar",
            "till",
            "til",
            "куда",
        ],
    ],
];

pub(crate) const FLOWS: Vocabulary = Vocabulary {
    pairs: FROM_TO,
    plain: &["amount", "flow", "flows", "quantity", "qty", "trips", "loads", "count", "menge"],
    vague: &["weight", "value", "volume"],
    units: &[
        "pallets",
        "paletten",
        "tons",
        "tonnes",
        "t",
        "kg",
        "units",
        "pieces",
        "parts",
        "items",
        "boxes",
        "orders",
        "moves",
        "movements",
        "shipments",
        "visits",
        "people",
        "patients",
        "passengers",
        "traffic",
        "frequency",
        "bandwidth",
        "bytes",
        "messages",
        "fahrten",
        "anzahl",
        "n",
        "w",
    ],
    topic: Topic::Flows,
    table: "flow",
    amount_flag: "--amount",
};

pub(crate) const DISTANCES: Vocabulary = Vocabulary {
    pairs: FROM_TO,
    plain: &["distance", "dist", "length", "metres", "meters"],
    vague: &["value", "amount"],
    units: &["m", "km", "ft", "feet", "miles", "steps", "hops", "entfernung", "länge", "d"],
    topic: Topic::Distances,
    table: "distance",
    amount_flag: "--length",
};

pub(crate) const LINKS: Vocabulary = Vocabulary {
    vague: &["value", "amount", "weight", "cost", "time"],
    topic: Topic::Links,
    table: "links",
    ..DISTANCES
};

pub(crate) const COSTS: Vocabulary = Vocabulary {
    pairs: &[[
        &["facility", "department", "dept", "machine", "from"],
        &["location", "place", "bay", "room", "site", "to"],
    ]],
    plain: &["cost"],
    vague: &["amount", "value"],
    units: PRICES,
    topic: Topic::Costs,
    table: "linear",
    amount_flag: "--columns",
};

/// The headings of a layout's two columns. The first of each is what messages call it.
pub(super) const PLACEMENT: [Words; 2] = [
    &["facility", "facilities", "department", "departments", "dept", "machine", "abteilung", "logical"],
    &["location", "locations", "place", "bay", "room", "site", "position", "slot", "platz", "physical"],
];

/// Headings of a column that says which links can be travelled back.
pub(super) const DIRECTIONS: Words = &[
    "one-way",
    "one way",
    "one_way",
    "oneway",
    "directed",
    "direction",
    "two-way",
    "two way",
    "two_way",
    "twoway",
    "bidirectional",
];

/// Headings of columns that identify or describe a row.
pub(super) const DESCRIPTIONS: Words = &[
    "id",
    "no",
    "nr",
    "index",
    "unnamed",
    "row",
    "line",
    "link",
    "edge",
    "pos",
    "key",
    "code",
    "year",
    "month",
    "week",
    "date",
    "type",
    "kind",
    "label",
    "name",
    "note",
    "notes",
    "remark",
    "remarks",
    "comment",
    "comments",
    "reason",
    "reasons",
    "description",
    "bemerkung",
];

/// Headings of columns that measure something other than a flow.
pub(super) const MEASURES: Words = &[
    "distance",
    "dist",
    "length",
    "metres",
    "meters",
    "entfernung",
    "cost",
    "costs",
    "price",
    "kosten",
    "time",
    "minutes",
];

/// Words that make a column a key or a code, whatever else its heading says.
pub(super) const IDENTIFIERS: Words =
    &["id", "no", "nr", "index", "unnamed", "key", "code", "reason", "reasons"];

/// Headings of money, which may be what a flow is weighed by.
pub(super) const PRICES: Words = &["cost", "costs", "price", "rent", "kosten", "eur", "usd"];

/// What a cell says of a link's directions.
pub(crate) const ONE_WAY: Words = &["one-way", "one way", "oneway", "forward", "->", "→"];
pub(crate) const TWO_WAY: Words = &["two-way", "two way", "twoway", "both", "both ways", "<->", "↔"];
