mod gauge;
mod loops;
mod survey;
mod trees;
