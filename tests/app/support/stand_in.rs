//! A small HTTP server on loopback, to stand in for a merchant's receiver or for a provider.

use std::{
    collections::HashMap,
    io::{BufRead, BufReader, Read, Result, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
};

#[derive(Clone)]
pub struct Call {
    /// As in `POST /hook?a=b`.
    pub route: String,
    /// By names in lower case.
    pub headers: HashMap<String, String>,
    pub body: String,
}

impl Call {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.body).unwrap()
    }
}

pub struct StandIn {
    pub url: String,
    calls: Arc<Mutex<Vec<Call>>>,
}

impl StandIn {
    /// `answer` gives a status and a JSON body. Status 0 hangs up without an answer.
    pub fn start(answer: impl Fn(&Call) -> (u16, String) + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stand_in = Self { url: format!("http://{}", listener.local_addr().unwrap()), calls: Arc::default() };
        let calls = Arc::clone(&stand_in.calls);
        let serve = Arc::new(move |mut client: TcpStream| -> Result<()> {
            let call = read(&client)?;
            calls.lock().unwrap().push(call.clone());
            let (status, body) = answer(&call);
            let head = "Content-Type: application/json\r\nLocation: /elsewhere\r\nConnection: close";
            if status == 0 {
                Ok(())
            } else {
                write!(client, "HTTP/1.1 {status} X\r\n{head}\r\nContent-Length: {}\r\n\r\n{body}", body.len())
            }
        });
        thread::spawn(move || {
            for (client, serve) in listener.incoming().flatten().zip(std::iter::repeat(serve)) {
                thread::spawn(move || serve(client));
            }
        });
        stand_in
    }

    /// Answers with these statuses in turn, and then with the last for good.
    pub fn answering(statuses: &[u16]) -> Self {
        let statuses = Mutex::new(statuses.to_vec());
        Self::start(move |_| {
            let mut statuses = statuses.lock().unwrap();
            (if statuses.len() > 1 { statuses.remove(0) } else { statuses[0] }, String::new())
        })
    }

    pub fn calls(&self) -> Vec<Call> {
        self.calls.lock().unwrap().clone()
    }
}

fn read(client: &TcpStream) -> Result<Call> {
    let mut reader = BufReader::new(client);
    let head: Vec<String> = reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let headers: HashMap<_, _> = head
        .iter()
        .filter_map(|line| line.split_once(": "))
        .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
        .collect();
    let mut body = String::new();
    reader.take(headers.get("content-length").map_or(0, |length| length.parse().unwrap())).read_to_string(&mut body)?;
    Ok(Call { route: head.first().map_or("", |line| line.trim_end_matches(" HTTP/1.1")).into(), headers, body })
}
