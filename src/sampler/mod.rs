//! Markov chains on networks, whose stationary law is exp(θ·g(x)) / Z(θ).

mod estimable;
mod excursion;
mod linearise;
mod missing;
mod network;
mod problem;
mod processor;
mod proposal;
mod pseudo;
mod target;
#[cfg(test)]
mod tests;
mod tunnel;
mod variates;

pub(crate) use network::NetworkSampler;
