//! A parameter card: the inputs that it gives, and whether it fits the model.

mod audit;
mod inputs;
