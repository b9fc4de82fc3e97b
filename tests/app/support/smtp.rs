//! A stand-in SMTP server, after RFC 5321. It can be down or refuse a step, and knows no address starting with `nobody`.

use std::{
    io::{BufRead, BufReader, Result, Write},
    net::{TcpListener, TcpStream},
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    thread,
};

use super::{App, Mail};

#[derive(Default)]
pub struct Smtp {
    is_down: AtomicBool,
    refusal: Mutex<Option<(&'static str, &'static str)>>,
    received: Mutex<Vec<Vec<u8>>>,
    connections: AtomicUsize,
}

impl Smtp {
    /// With an app that sends to it.
    pub fn start() -> (Arc<Self>, App) {
        Self::with(&[])
    }

    pub fn with(flags: &[&str]) -> (Arc<Self>, App) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let smtp = Arc::new(Self::default());
        let url = format!("--smtp-url=smtp://{}", listener.local_addr().unwrap());
        let server = Arc::clone(&smtp);
        thread::spawn(move || {
            for (client, server) in listener.incoming().flatten().zip(std::iter::repeat(server)) {
                thread::spawn(move || server.talk(client));
            }
        });
        (smtp, App::with(&[&[&url, "--mail-from=Plugipay <pay@example.com>"], flags].concat()))
    }

    pub fn set_down(&self, is_down: bool) {
        self.is_down.store(is_down, SeqCst);
    }

    /// Gives that reply the next time that it comes to a step: `greeting`, a command, or `.` for the end of a mail.
    pub fn refuse_once(&self, step: &'static str, reply: &'static str) {
        *self.refusal.lock().unwrap() = Some((step, reply));
    }

    pub fn connections(&self) -> usize {
        self.connections.load(SeqCst)
    }

    /// In the order in which they came.
    pub fn mails(&self) -> Vec<Mail> {
        self.received.lock().unwrap().iter().cloned().map(Mail::parse).collect()
    }

    pub fn mails_to(&self, address: &str) -> Vec<Mail> {
        self.mails().into_iter().filter(|mail| mail.to == address).collect()
    }

    fn reply(&self, step: &str, usual: &'static str) -> String {
        let refusal = self.refusal.lock().unwrap().take_if(|(at, _)| step.starts_with(*at));
        format!("{}\r\n", refusal.map_or(usual, |(_, reply)| reply))
    }

    fn talk(&self, mut client: TcpStream) -> Result<()> {
        if self.is_down.load(SeqCst) {
            return Ok(());
        }
        self.connections.fetch_add(1, SeqCst);
        let mut lines = BufReader::new(client.try_clone()?).lines().map_while(Result::ok);
        client.write_all(self.reply("greeting", "220 ready").as_bytes())?;
        while let Some(line) = lines.next() {
            let reply = if line == "DATA" {
                client.write_all(b"354 go on\r\n")?;
                let text = lines.by_ref().take_while(|line| line != ".");
                let text: Vec<_> = text.map(|line| line.strip_prefix('.').unwrap_or(&line).to_owned()).collect();
                let reply = self.reply(".", "250 ok");
                self.received.lock().unwrap().extend(reply.starts_with('2').then(|| text.join("\r\n").into_bytes()));
                reply
            } else {
                self.reply(&line, if line.starts_with("RCPT TO:<nobody") { "550 no such user" } else { "250 ok" })
            };
            client.write_all(reply.as_bytes())?;
        }
        Ok(())
    }
}
