//! Markov chains on networks, whose stationary law is exp(θ·g(x)) / Z(θ).

mod conditional;
mod estimable;
mod excursion;
mod likely;
mod linearise;
mod missing;
mod network;
mod probes;
mod problem;
mod processor;
mod proposal;
mod pseudo;
mod search;
mod target;
#[cfg(test)]
mod tests;
mod tunnel;
mod variates;

pub(crate) use conditional::Conditional;
pub(crate) use network::NetworkSampler;
