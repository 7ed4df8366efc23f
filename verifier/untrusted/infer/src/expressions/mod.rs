//! Assertions as trees and as text.

pub mod build;
pub mod print;
