//! Admits each request by its token and role, and counts its reply.

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use serde_json::Value;

use crate::access::Role;
use crate::net::Slot;
use crate::reply::Refusal;
use crate::service::Service;

pub struct Guard {
    service: Arc<Service>,
    /// By the path's template.
    operations: HashMap<&'static str, Vec<(Method, Arc<Operation>)>>,
}

/// What the description says of a route.
pub struct Operation {
    is_public: bool,
    /// Besides the operator's.
    roles: Vec<Role>,
    pub query_keys: Vec<&'static str>,
}

impl Operation {
    fn of(operation: &'static Value) -> Self {
        let items = |value: &'static Value| value.as_array().into_iter().flatten();
        let roles = items(&operation["security"]).flat_map(|requirement| items(&requirement["token"]));
        let query = items(&operation["parameters"]).filter(|parameter| parameter["in"] == "query");
        Self {
            is_public: operation["security"].as_array().is_some_and(Vec::is_empty),
            roles: roles.filter_map(|role| Role::named(role.as_str()?)).collect(),
            query_keys: query.filter_map(|parameter| parameter["name"].as_str()).collect(),
        }
    }
}

impl Guard {
    pub fn new(service: Arc<Service>, description: &'static Value) -> Self {
        let members = |value: &'static Value| value.as_object().into_iter().flatten();
        let operations = members(&description["paths"]).map(|(path, item)| {
            let operations = members(item).filter_map(|(method, operation)| {
                Some((method.to_uppercase().parse().ok()?, Arc::new(Operation::of(operation))))
            });
            (path.as_str(), operations.collect())
        });
        Self { service, operations: operations.collect() }
    }

    /// `None` for a request that will get status 404 or 405.
    fn operation(&self, request: &Request) -> Option<&Arc<Operation>> {
        let method = if request.method() == Method::HEAD { &Method::GET } else { request.method() };
        let operations = self.operations.get(request.extensions().get::<MatchedPath>()?.as_str())?;
        operations.iter().find(|(declared, _)| declared == method).map(|(_, operation)| operation)
    }

    fn admit(&self, request: &mut Request) -> Result<(), Refusal> {
        let operation = self.operation(request);
        if let Some(operation) = operation {
            request.extensions_mut().insert(operation.clone());
            if operation.is_public {
                return Ok(());
            }
        }
        let client = self.service.access().admit(request.headers())?;
        request.extensions().get::<Arc<Slot>>().inspect(|slot| slot.trust());
        if operation
            .is_some_and(|operation| client.role != Role::Operator && !operation.roles.contains(&client.role))
        {
            let cause =
                format!("this token has the role {}, which may not use this route", client.role.name());
            return Err(Refusal::new(StatusCode::FORBIDDEN, cause));
        }
        request.extensions_mut().insert(client);
        Ok(())
    }
}

pub async fn check(State(guard): State<Arc<Guard>>, mut request: Request, next: Next) -> Response {
    let line = tracing::enabled!(tracing::Level::DEBUG)
        .then(|| format!("{} {}", request.method(), request.uri().path()));
    let response = match guard.admit(&mut request) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    let status = response.status().as_u16();
    guard.service.status.metrics.responses.get_or_create(&[("status", status)]).inc();
    if let Some(line) = line {
        tracing::debug!(status, "{line}");
    }
    response
}
