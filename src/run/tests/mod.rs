mod limits;
mod summary;
