//! The SCIM attributes that are stored. Identity providers send many more, including a password, and those are ignored.

use scim_v2::filter::AttrPath;

pub struct Schema {
    pub name: &'static str,
    pub urn: &'static str,
    pub description: &'static str,
    /// The first attribute is the resource's name. It is required, and unique ignoring case.
    pub attributes: &'static [Attribute],
}

pub struct Attribute {
    pub name: &'static str,
    pub kind: AttributeType,
    pub is_read_only: bool,
}

#[derive(Clone, Copy)]
pub enum AttributeType {
    Text,
    Flag,
    /// A reference to a resource of the named type, such as `User`.
    Reference(&'static str),
    Object(&'static [Attribute]),
    List(&'static [Attribute]),
}

const fn attribute(name: &'static str, kind: AttributeType) -> Attribute {
    Attribute { name, kind, is_read_only: false }
}

const fn text(name: &'static str) -> Attribute {
    attribute(name, AttributeType::Text)
}

/// Every resource has this attribute, so no schema lists it.
const EXTERNAL_ID: Attribute = text("externalId");

pub const USER: Schema = Schema {
    name: "User",
    urn: "urn:ietf:params:scim:schemas:core:2.0:User",
    description: "A membership of the workspace, or an invitation to it",
    attributes: &[
        text("userName"),
        attribute("name", AttributeType::Object(&[text("formatted"), text("familyName"), text("givenName")])),
        text("displayName"),
        attribute(
            "emails",
            AttributeType::List(&[text("value"), text("type"), attribute("primary", AttributeType::Flag)]),
        ),
        attribute("active", AttributeType::Flag),
        Attribute { is_read_only: true, ..attribute("groups", AttributeType::List(&[text("value"), text("display")])) },
    ],
};

pub const GROUP: Schema = Schema {
    name: "Group",
    urn: "urn:ietf:params:scim:schemas:core:2.0:Group",
    description: "People whom the Owner can give a role together",
    attributes: &[
        text("displayName"),
        attribute(
            "members",
            AttributeType::List(&[text("value"), attribute("$ref", AttributeType::Reference("User"))]),
        ),
    ],
};

impl Schema {
    pub fn name_attribute(&self) -> &'static str {
        self.attributes[0].name
    }

    pub fn endpoint(&self) -> String {
        format!("/{}s", self.name)
    }

    pub fn writable(&self) -> impl Iterator<Item = &'static Attribute> {
        self.attributes.iter().filter(|attribute| !attribute.is_read_only).chain([&EXTERNAL_ID])
    }

    /// Whether a path refers to this schema, and not to an extension.
    pub fn owns(&self, path: &AttrPath) -> bool {
        path.uri.as_ref().is_none_or(|uri| uri.eq_ignore_ascii_case(self.urn))
    }
}

impl Attribute {
    pub fn is_named(&self, name: &str) -> bool {
        self.name.eq_ignore_ascii_case(name)
    }

    pub fn sub_attributes(&self) -> &'static [Attribute] {
        match self.kind {
            AttributeType::Object(parts) | AttributeType::List(parts) => parts,
            AttributeType::Text | AttributeType::Flag | AttributeType::Reference(_) => &[],
        }
    }
}
