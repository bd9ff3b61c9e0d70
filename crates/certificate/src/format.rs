//! What a certificate holds, and its JSON. Everything in it is counted from zero.

use geoqap_model::Cost;
use serde::{Deserialize, Serialize};

const FORMAT: &str = "geoqap-certificate";
const VERSION: u32 = 1;

/// A claimed bound and its proof.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// No layout costs less; or more, if the cost is maximised.
    pub bound: Cost,
    /// The lower bound on the minimised cost, times `2 · scale` and not rounded.
    pub total: i128,
    /// The denominator of the multipliers.
    pub scale: i64,
    /// How the instance is read.
    pub viewpoint: Viewpoint,
    /// A point for each location, to show that the distances are rectilinear; otherwise none.
    pub coordinates: Vec<Vec<i64>>,
    /// What is subtracted.
    pub graphs: Vec<Shape>,
    /// A dual value for each facility that is not pinned, in order, then for each empty place.
    pub facility_duals: Vec<i128>,
    /// A dual value for each location that no pin takes, in order.
    pub location_duals: Vec<i128>,
}

/// How a certificate reads its instance.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Viewpoint {
    /// Whether the cost is maximised, so that flows and the linear term are negated.
    pub maximize: bool,
    /// Whether the first matrix holds the distances, so that facilities and locations trade roles.
    pub distances_first: bool,
    /// Whether the two flows of each pair are replaced by their mean.
    pub symmetrised: bool,
    /// Each pinned facility with its location, in order.
    pub pins: Vec<[usize; 2]>,
}

/// A small graph, and its copies that are subtracted.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// A label for people. The checker goes by the edges.
    pub name: String,
    /// Two vertices and a weight each.
    pub edges: Vec<(usize, usize, i8)>,
    /// What the graph costs at least, wherever its vertices lie.
    pub least_cost: Cost,
    /// The copies.
    pub terms: Vec<Term>,
}

/// One copy of a graph: its multiplier, and the facility on each of its vertices.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Term(pub i64, pub Vec<usize>);

/// Why a text is not a certificate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// The text is not JSON of the right form; the message gives line and column.
    #[error("not a bound certificate: {0}")]
    Syntax(String),
    /// The certificate is in a version of the format that this checker does not know.
    #[error("the certificate has version {0}, and this program reads version {VERSION}")]
    Version(u32),
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

impl Certificate {
    /// Reads a certificate, without verifying it.
    pub fn from_json(text: &str) -> Result<Self, FormatError> {
        let syntax = |error: serde_json::Error| FormatError::Syntax(error.to_string());
        let header: Header = serde_json::from_str(text).map_err(syntax)?;
        if header.format != FORMAT {
            return Err(FormatError::Syntax(format!("its format is {:?}, not {FORMAT:?}", header.format)));
        }
        if header.version != VERSION {
            return Err(FormatError::Version(header.version));
        }
        serde_json::from_str(text).map_err(syntax)
    }

    /// The certificate as one line of JSON.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            #[serde(flatten)]
            header: Header,
            #[serde(flatten)]
            certificate: &'a Certificate,
        }
        let file = File { header: Header { format: FORMAT.into(), version: VERSION }, certificate: self };
        serde_json::to_string(&file).expect("integers and strings are JSON") + "\n"
    }
}
