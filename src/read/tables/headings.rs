//! What the name of a column says about its cells. A vocabulary is a list of words with spaces between them.

use super::cells::{Cells, keyword};

/// Names of the two ends that count wherever they stand.
const END_NAMES: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["source", "destination"],
    ["origin", "destination"],
    ["ego", "alter"],
    ["tail", "head"],
    ["citing", "cited"],
];
/// Further words that tell a sender from a receiver.
const SENDERS: &str =
    "send actor initiator respondent nominator giver donor winner exporter focal aggressor rater chooser";
const RECEIVERS: &str =
    "receive nominee nominated nomination reciever loser importer partner victim chosen friend";
/// Names that head the first two columns, unless they turn up again as nodes.
const PLAIN_NAMES: &str =
    "node vertex v x id actor person user name protein gene author event member group friend student country";
pub const WEIGHT_NAMES: [&str; 9] =
    ["weight", "weights", "value", "w", "count", "strength", "sign", "freq", "n"];
/// A column whose name begins or ends with one of these holds no weights.
pub const OTHER_NAMES: [&str; 12] =
    ["time", "date", "year", "wave", "id", "key", "type", "label", "layer", "relation", "index", "period"];
/// Columns that are meant to name the nodes, so that a mismatch is an error.
pub const ID_NAMES: &str = "id nodeid node vertex vertexid nodes actorid actor";
/// Columns that often do.
pub const LABEL_NAMES: &str = "name label vertexnames nodename names";

/// The words of a name in lower case: `egoID_2` has `ego`, `id` and `2`.
pub fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last = ' ';
    for letter in name.chars() {
        let goes_on = last.is_alphanumeric()
            && last.is_numeric() == letter.is_numeric()
            && !(last.is_lowercase() && letter.is_uppercase());
        match words.last_mut() {
            _ if !letter.is_alphanumeric() => {}
            Some(word) if goes_on => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}

/// Whether the whole name, without case and punctuation, is in a vocabulary.
pub fn is_among(name: &str, vocabulary: &str) -> bool {
    let key = keyword(name);
    vocabulary.split(' ').any(|known| known == key)
}

/// Whether one of its words is.
pub fn mentions(name: &str, vocabulary: &str) -> bool {
    words(name).iter().any(|word| is_among(word, vocabulary))
}

fn has_word(name: &str, vocabulary: &str) -> bool {
    is_among(name, vocabulary) || mentions(name, vocabulary)
}

/// The columns whose names say that they hold a tie's two ends, as `Source` and `to_id` do.
pub fn named_ends(names: &Cells) -> Option<[usize; 2]> {
    let keys: Vec<String> = names.iter().map(|name| keyword(name)).collect();
    let endings = ["", "id", "node", "nodeid", "name", "label"];
    endings.iter().flat_map(|ending| END_NAMES.iter().map(move |pair| (pair, ending))).find_map(
        |(pair, ending)| {
            let index = |name: &str| keys.iter().position(|key| key.strip_prefix(name) == Some(ending));
            Some([index(pair[0])?, index(pair[1])?])
        },
    )
}

/// Whether the names say that ties run from the first column to the second, as `ego_code` and `alter_code` or
/// `Groomer` and `Groomee` do.
pub fn run_from_to(from: &str, to: &str) -> bool {
    let is_end = |name, end: usize| END_NAMES.iter().any(|pair| has_word(name, pair[end]));
    let sends = |name| is_end(name, 0) || has_word(name, SENDERS);
    let receives = |name| is_end(name, 1) || has_word(name, RECEIVERS);
    let (doer, done_to) = (keyword(from), keyword(to));
    let verb = doer.strip_suffix("er").or(doer.strip_suffix("or")).filter(|verb| verb.len() > 2);
    (sends(from) && !receives(from) && receives(to) && !sends(to))
        || verb.is_some_and(|verb| matches!(done_to.strip_prefix(verb), Some("ee" | "ed")))
}

/// Whether two names belong together, as `id1` and `id2` or `Gene A` and `Gene B` do, in either order.
pub fn are_paired(one: &str, other: &str) -> bool {
    const TWINS: [[&str; 2]; 7] =
        [["1", "2"], ["a", "b"], ["i", "j"], ["x", "y"], ["u", "v"], ["0", "1"], ["one", "two"]];
    let (first, second) = (words(one), words(other));
    let mut differences = first.iter().zip(&second).filter(|(a, b)| a != b);
    let are_twins = first.len() == second.len()
        && differences.next().is_some_and(|(a, b)| TWINS.contains(&[a, b]))
        && differences.next().is_none();
    are_twins || run_from_to(one, other) || run_from_to(other, one)
}

/// Whether a name is a general word for a node, as in `node1` or `user_id`.
pub fn is_plain(name: &str) -> bool {
    let stem = stem(name);
    ["", "a", "b", "id"]
        .iter()
        .filter_map(|end| stem.strip_suffix(end))
        .any(|stem| is_among(stem, PLAIN_NAMES))
}

/// A name without the number at its end.
pub fn stem(name: &str) -> String {
    keyword(name).trim_end_matches(|letter: char| letter.is_ascii_digit()).into()
}

pub fn names_weights(name: &str) -> bool {
    WEIGHT_NAMES.contains(&keyword(name).as_str())
}

/// Whether a column of this name parts a file into waves or relations.
pub fn names_layers(name: &str) -> bool {
    const WAVES: &str = "wave welle timepoint period phase round semester season";
    const RELATIONS: &str = "relation layer network net tietype relationtype";
    has_word(name, WAVES) || has_word(name, RELATIONS) || keyword(name).starts_with("wave")
}

/// Whether a column of this name may do so, or may only describe each tie.
pub fn names_kinds(name: &str) -> bool {
    has_word(name, "type kind relationship interaction sign valence stance behavior behaviour question term")
}

pub fn names_times(name: &str) -> bool {
    names_moments(name) || has_word(name, "time year month week datum fecha t")
}

/// Whether a column of this name tells events apart, which are finer than the waves of a study.
pub fn names_moments(name: &str) -> bool {
    has_word(name, "timestamp datetime date day hour onset")
}

/// Whether a column of this name says whether there is a tie.
pub fn names_ties(name: &str) -> bool {
    has_word(name, "tie tied edge link linked connected present exists adjacent y")
        || has_word(name, "knows friend friends friendship advice nominated")
}

/// Whether a column of this name may name the nodes of a node table.
pub fn names_nodes(name: &str) -> bool {
    has_word(name, ID_NAMES) || has_word(name, LABEL_NAMES) || has_word(name, "code identifier")
}

/// Whether a column of this name may tell the two modes apart.
pub fn names_modes(name: &str) -> bool {
    is_among(name, "bipartite type mode")
}
