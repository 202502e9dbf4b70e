//! Markov chains on networks, whose stationary law is exp(θ·g(x)) / Z(θ).

mod network;
mod problem;
mod processor;
mod proposal;
#[cfg(test)]
mod tests;
mod variates;

pub(crate) use network::NetworkSampler;
