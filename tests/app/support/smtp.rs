//! A stand-in SMTP server that can be down, and that refuses any address starting with `nobody`.

use std::{
    io::{BufRead, BufReader, Result, Write},
    net::{TcpListener, TcpStream},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::SeqCst},
    },
};

use super::{App, Mail};

#[derive(Default)]
pub struct Smtp {
    is_down: AtomicBool,
    received: Mutex<Vec<Vec<u8>>>,
}

impl Smtp {
    /// With an app that sends to it.
    pub fn start() -> (Arc<Self>, App) {
        let (listener, smtp) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Self::default()));
        let url = format!("--smtp-url=smtp://{}", listener.local_addr().unwrap());
        let server = Arc::clone(&smtp);
        std::thread::spawn(move || listener.incoming().flatten().for_each(|client| drop(server.talk(client))));
        (smtp, App::with(&[&url, "--mail-from=Plugipay <pay@example.com>"]))
    }

    pub fn set_down(&self, is_down: bool) {
        self.is_down.store(is_down, SeqCst);
    }

    pub fn mails_to(&self, address: &str) -> Vec<Mail> {
        self.received.lock().unwrap().iter().cloned().map(Mail::parse).filter(|mail| mail.to == address).collect()
    }

    fn talk(&self, mut client: TcpStream) -> Result<()> {
        if self.is_down.load(SeqCst) {
            return Ok(());
        }
        let mut lines = BufReader::new(client.try_clone()?).lines().map_while(Result::ok);
        client.write_all(b"220 ready\r\n")?;
        while let Some(line) = lines.next() {
            if line == "DATA" {
                client.write_all(b"354 go on\r\n")?;
                let message: Vec<_> = lines.by_ref().take_while(|line| line != ".").collect();
                self.received.lock().unwrap().push(message.join("\r\n").into_bytes());
            }
            client.write_all(if line.starts_with("RCPT TO:<nobody") {
                b"550 no such user\r\n"
            } else {
                b"250 ok\r\n"
            })?;
        }
        Ok(())
    }
}
