//! Reading files. Every one goes through [`decode`].

pub mod arrays;
pub mod clawpack;
pub mod column;
pub mod columns;
pub mod decode;
mod header;
pub mod layout;
pub mod number;
mod units;
pub mod yaml;
