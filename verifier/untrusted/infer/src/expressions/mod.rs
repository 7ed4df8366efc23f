//! Assertions as trees and as text.

pub mod build;
pub mod cells;
pub mod print;
