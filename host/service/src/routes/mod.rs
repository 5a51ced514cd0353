//! Which request goes where.
//!
//! Each handler's `#[utoipa::path]` is the one declaration of its path, its query parameters and the roles that it
//! admits. The router, the guard and the OpenAPI description all follow from it.

mod calls;
mod change;
mod conditions;
mod console;
mod decisions;
mod definitions;
mod deliveries;
pub mod description;
mod events;
mod guard;
mod history;
mod identities;
pub mod import;
mod input;
mod neighbours;
mod network;
mod parts;
mod registrations;
mod restrictions;
mod screening;
mod status;

use std::sync::Arc;

use axum::http::{Method, StatusCode};
use axum::{Router, middleware};
use utoipa_axum::router::OpenApiRouter;

pub use self::description::openapi;
use crate::reply::Refusal;
use crate::service::Service;

type Routes = OpenApiRouter<Arc<Service>>;

/// The extractor of the service, for handlers.
type Shared = axum::extract::State<Arc<Service>>;

fn all() -> Routes {
    let modules = [
        screening::routes,
        calls::routes,
        registrations::routes,
        neighbours::routes,
        deliveries::routes,
        events::routes,
        network::routes,
        parts::routes,
        identities::routes,
        definitions::routes,
        restrictions::routes,
        import::routes,
        history::routes,
        decisions::routes,
        status::routes,
        console::routes,
    ];
    modules.into_iter().fold(Routes::new(), |all, routes| all.merge(routes()))
}

pub fn router(service: &Arc<Service>) -> Router {
    let guard = Arc::new(guard::Guard::new(service.clone(), openapi()));
    Router::from(all())
        .fallback(async || Refusal::not_found("there is no such route: /v1/openapi.json lists them"))
        .method_not_allowed_fallback(async |method: Method| {
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, format!("this route does not take {method}"))
        })
        .layer(middleware::from_fn_with_state(guard, guard::check))
        .with_state(service.clone())
}
