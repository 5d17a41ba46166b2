#include "ui/files/address_form.h"

#include "ui/common/widgets.h"

#include <QFormLayout>

namespace ttlscope {

AddressForm::AddressForm(const QString& name) {
    auto* form = new QFormLayout(this);
    form->setContentsMargins({});
    const auto add = [&](const QString& label, const QString& example) {
        QLineEdit* field = editor(name + " " + label.toLower(), example);
        field->setPlaceholderText(example);
        form->addRow(label, field);
        connect(field, &QLineEdit::returnPressed, this, &AddressForm::entered);
        return field;
    };
    url_ = add("Address", "redis://host:6379, rediss://host:6380 or unix:///path");
    password_ = add("Password", "If the server has one");
    user_ = add("User", "Only with ACLs");
    authority_ = add("CA file", "For TLS, if the system does not trust the certificate");
    certificate_ = add("Certificate file", "If the server asks clients for one");
    key_ = add("Key file", "The private key of that certificate");
    serverName_ = add("Server name", "The name in the certificate, if it is not the host's, as through a tunnel");
    password_->setEchoMode(QLineEdit::Password);
    // Only an address with TLS has a use for the files.
    const auto showFiles = [this, form] {
        for (QLineEdit* field : {authority_, certificate_, key_, serverName_}) {
            form->setRowVisible(field, url_->text().contains("ss://") || url_->text().contains("keys://") ||
                                           url_->text().contains("ssl=true", Qt::CaseInsensitive));
        }
    };
    connect(url_, &QLineEdit::textChanged, this, showFiles);
    showFiles();
}

ServerAddress AddressForm::address() const {
    ServerAddress address = ServerAddress::parse(
        (url_->text().contains(":/") || ServerAddress::isConnectionString(url_->text().trimmed()) ? "" : "redis://") +
        url_->text().trimmed());
    address.user = user_->text().isEmpty() ? address.user : user_->text();
    address.password = password_->text().isEmpty() ? address.password : password_->text();
    if (address.tls) {
        address.caFile = authority_->text();
        address.certificateFile = certificate_->text();
        address.keyFile = key_->text();
        address.serverName = serverName_->text();
    }
    return address;
}

} // namespace ttlscope
