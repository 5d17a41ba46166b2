#pragma once

#include "engine/remote/server_address.h"

#include <QWidget>

class QLineEdit;

namespace ttlscope {

/// Asks where a server is, and how to log in. It remembers no password.
class AddressForm : public QWidget {
    Q_OBJECT

public:
    /// Its fields are named after `name`: "watch address".
    explicit AddressForm(const QString& name);

    /// Throws InputError.
    [[nodiscard]] ServerAddress address() const;

Q_SIGNALS:
    void entered();

private:
    QLineEdit* url_ = nullptr;
    QLineEdit* password_ = nullptr;
    QLineEdit* user_ = nullptr;
    QLineEdit* authority_ = nullptr;
    QLineEdit* certificate_ = nullptr;
    QLineEdit* serverName_ = nullptr;
    QLineEdit* key_ = nullptr;
};

} // namespace ttlscope
