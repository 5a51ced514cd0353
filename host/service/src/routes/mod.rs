//! Which request goes where. `openapi.json` describes each route.

mod definitions;
mod feeds;
mod input;
mod registrations;
mod screening;
mod status;

use hyper::Request;
use hyper::body::Incoming;

use self::definitions::Edit;
use super::reply::{self, JSON, Refusal, Reply};
use super::service::Service;

/// The OpenAPI description of every route.
pub const OPENAPI: &str = include_str!("../openapi.json");

pub async fn answer(service: &Service, request: Request<Incoming>) -> Result<Reply, Refusal> {
    let (head, body) = request.into_parts();
    let (desk, method, query) = (&service.desk, head.method.as_str(), head.uri.query().unwrap_or_default());
    let path = Vec::from_iter(head.uri.path().strip_prefix("/v1/").unwrap_or_default().split('/'));

    // A supervisor's probe carries no token, and learns nothing of the network.
    if let (["health"], "GET" | "HEAD") = (&path[..], method) {
        return desk.ask(status::health).await;
    }
    let author = service.access.admit(&head.headers)?;
    let body = input::body(&head.headers, body, service.client_timeout);

    match (&path[..], method) {
        (["screen"], "POST") => {
            let call = screening::read_one(&body.await?)?;
            desk.ask(|desk| screening::one(desk, call)).await
        }
        (["screen", "batch"], "POST") => {
            let calls = screening::read_batch(&body.await?)?;
            desk.ask(move |desk| Ok(screening::batch(desk, &calls))).await
        }
        (["screen"] | ["screen", "batch"], _) => Err(Refusal::wrong_method("POST")),

        (["registrations", ssi], "PUT" | "DELETE") => {
            let ssi = input::ssi(ssi)?;
            let site = if method == "PUT" { Some(registrations::read_site(&body.await?)?) } else { None };
            desk.ask(move |desk| registrations::update(desk, ssi, site)).await
        }
        (["registrations", _], _) => Err(Refusal::wrong_method("PUT, DELETE")),

        ([kind @ ("sites" | "identities"), which], "GET" | "HEAD" | "PUT" | "DELETE") => {
            let part = if *kind == "sites" { input::site(which) } else { input::identities(which) }?;
            let edit = Edit::new(part, author, &head.headers)?;
            match method {
                "PUT" => {
                    let toml = definitions::read(&body.await?)?;
                    desk.ask(move |desk| edit.put(desk, &toml)).await
                }
                "DELETE" => desk.ask(move |desk| edit.delete(desk)).await,
                _ => desk.ask(move |desk| definitions::get(desk, part)).await,
            }
        }
        (["sites" | "identities", _], _) => Err(Refusal::wrong_method("GET, HEAD, PUT, DELETE")),

        (["network"], "GET" | "HEAD") => desk.ask(definitions::network).await,
        (["events"], "GET" | "HEAD") => feeds::events(&service.events, query).await,
        (["history"], "GET" | "HEAD") => feeds::history(desk, query).await,
        (["metrics"], "GET" | "HEAD") => desk.ask(status::metrics).await,
        (["openapi.json"], "GET" | "HEAD") => Ok(reply::text(JSON, OPENAPI.into())),
        (["network" | "events" | "history" | "metrics" | "openapi.json" | "health"], _) => {
            Err(Refusal::wrong_method("GET, HEAD"))
        }
        _ => Err(Refusal::not_found("there is no such route: /v1/openapi.json lists them")),
    }
}
