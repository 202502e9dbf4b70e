use super::*;

fn read(text: &str) -> Result<Settings> {
    assert!(is_estimnet(text), "{text}");
    translate(text, Path::new("c.txt"), false)
}

fn headings(settings: &Settings) -> &[String] {
    &settings.estimnet.as_ref().unwrap().headings
}

#[test]
fn terms_come_in_the_order_and_spelling_of_the_output_files() {
    let settings = read(
        "attrInteractionParams = {matchinginteraction(a, b)} dyadicParams={GeoDistance(lat,lon)}
         ATTRPARAMS = {Matching(a, b), # a comment, with = and {
                       BipartiteNodeMatchBetaA(a, .1), Sender(\"my column\"),}
         useIFDsampler = TRUE  structParams = {altinstars, AltKTrianglesT(2.50)}",
    )
    .unwrap();
    let expected = [
        ("Arc", "Arc"),
        ("AltInStars(2)", "AltInStars(2)"),
        ("AltKTrianglesT(2.5)", "AltKTrianglesT(2.5)"),
        ("Matching(a)", "Matching_a"),
        ("Matching(b)", "Matching_b"),
        ("BipartiteNodematchBetaA(a, 0.1)", "BipartiteNodematchBetaA_a(0.1)"),
        ("Sender('my column')", "Sender_my column"),
        ("GeoDistance(lat, lon)", "GeoDistance"),
        ("MatchingInteraction(a, b)", "MatchingInteraction_a_b"),
    ];
    assert_eq!(settings.model.terms, expected.map(|(formula, _)| formula));
    assert_eq!(headings(&settings), expected.map(|(_, heading)| heading));
}

#[test]
fn estimation_keys_and_their_defaults() {
    let plain = read("structParams = {Arc} learningRate = 0.5").unwrap().estimation;
    assert_eq!(
        (plain.sampler, plain.update, plain.learning_rate),
        (Proposals::Uniform, Update::Adaptive, None)
    );
    assert_eq!(
        (plain.steps, plain.proposals_per_step, plain.trace_every),
        (Some(50_000), Some(1000), Some(100))
    );
    let text =
        "useBorisenkoUpdate = true useTNTsampler = true EEsteps = 7 EEinnerSteps = 3 outputAllSteps = true";
    let chosen = read(text).unwrap().estimation;
    assert_eq!(
        (chosen.sampler, chosen.update, chosen.learning_rate),
        (Proposals::Tnt, Update::Sign, Some(0.001))
    );
    assert_eq!((chosen.steps, chosen.trace_every), (Some(21), Some(1)));
}

#[test]
fn a_simulation_has_a_value_for_each_term() {
    let settings = read(
        "isBipartite = true numNodes = 30 numNodesA = 10 burnin = 1e5 arclistFile = unused.net
         structParams = {Edge = -4, BipartiteAltStarsA(3) = .2}
         attrParams = {Sum(x = 1.5, y = -1), BipartiteNodematchAlphaA(c, 0.4 = 2)}
         dyadicParams = {EuclideanDistance(x, y, z) = 3}",
    )
    .unwrap();
    assert_eq!(settings.model.theta.unwrap(), [-4.0, 0.2, 1.5, -1.0, 2.0, 3.0]);
    let Simulation { size, first_mode, burn_in, samples, .. } = settings.simulation;
    assert_eq!((size, first_mode, burn_in, samples), (Some(30), Some(10), Some(100_000), Some(1000)));
    assert_eq!(settings.network.file, None);
}

#[test]
fn faults_are_named_at_their_line() {
    for (text, expected) in [
        ("EEstep = 5", "unknown key `EEstep`; did you mean EEsteps?"),
        ("allowloops = true", "`allowLoops` is given twice"),
        ("learningRate = -1", "`learningRate` must be a number above 0"),
        ("ACA_S = NaN", "`ACA_S` must be a number above 0"),
        ("compC = 0", "`compC` must be a number above 0"),
        ("compC = 0,01", "decimals take a point"),
        ("EEsteps = 1.5", "`EEsteps` must be a whole number"),
        ("EEsteps = 1 EEinnerSteps = 1", "`EEsteps` times `EEinnerSteps`"),
        ("isDirected = yes", "must be true or false"),
        ("arclistFile =\nisDirected = true", "`arclistFile` has no value"),
        ("arclistFile = my network.net", "needs quotes"),
        ("arclistFile = \"a.net", "never closed"),
        ("structParams = Arc", "in braces"),
        ("structParams = {Arc", "the end of the file"),
        ("structParams = {Arc Reciprocity}", "expected `,` or `}`"),
        ("structParams = {AltInStars(0.5)}", "lambda must be a number from 1"),
        ("structParams = {AltInStars(2,5)}", "has 2 arguments"),
        ("structParams = {Reciprocty}", "did you mean Reciprocity?"),
        ("structParams = {Arc = -1, Reciprocity}", "needs a value for Reciprocity"),
        ("structParams = {Arc = inf}", "finite number"),
        ("structParams = {Arc = -1}", "needs `numNodes`"),
        ("attrParams = {Sender(a, b) = 1}", "one value for each term"),
        ("useIFDsampler = true useTNTsampler = true", "only one of"),
        ("citationERGM = true", "needs `termFile`"),
        ("thetaFilePrefix = a dzAFilePrefix = a", "same prefix"),
    ] {
        let message = read(&format!("allowLoops = false\n{text}")).unwrap_err().to_string();
        assert!(message.starts_with("c.txt, line 2: ") && message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn toml_is_not_taken_for_it() {
    for text in ["", "[model]\nterms = 'Arc'\nburnin = 5", "simulation = { interval = 5 }", "# EEsteps = 5"] {
        assert!(!is_estimnet(text), "{text}");
    }
}
