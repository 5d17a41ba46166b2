#pragma once

#include "app/commands/arguments.h"
#include "engine/remote/gathering.h"

#include <QCoreApplication>

namespace ttlscope {

/// Connections need Qt's application. Null if there is one already.
std::unique_ptr<QCoreApplication> startEvents();

/// Whether an input is meant as a server's address, even if it is mistyped. Such a word is never printed.
bool isAddress(const std::string& input);
/// With the options for the login and for TLS.
ServerAddress addressOf(const std::string& url, const Arguments& arguments);

/// Calls `attempt`. If the server wants a password that was not given, it asks on the terminal and calls it again.
void withPassword(ServerAddress address, const Arguments& arguments,
                  const std::function<void(const ServerAddress&)>& attempt);

/// Reads a server's files and folders, and asks the servers at any addresses. What those say is saved in `folder`, if
/// there is one. After Ctrl-C it returns what there is, and the program will end with the status of an interrupt.
Evidence evidenceFrom(std::span<const std::string> inputs, const Arguments& arguments, const std::string& folder = {});
/// Throws InputError if there is no address, but an option that needs one.
bool hasAddress(std::span<const std::string> inputs, const Arguments& arguments);

} // namespace ttlscope
