//! What the services and the state machine share. To add a service, start at [`service`].

pub mod acks;
pub mod area_sites;
pub mod authority;
pub mod call;
pub mod decision;
pub mod encode;
pub mod event;
pub mod message;
pub mod service;
pub mod signal;
pub mod subscribers;
pub mod users;
