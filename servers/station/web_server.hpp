#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "schemas/support/embedded_file.hpp"
#include "servers/station/web_guard.hpp"

namespace kelpie {

// Serves embedded files over HTTP, and talks to open pages over WebSockets. It has no thread: it
// works while Serve() runs.
class WebServer {
 public:
  struct Event {
    enum class Kind { opened, message, closed };
    Kind kind;
    int page;
    std::string text;
  };

  // Throws InputError where the address cannot be had.
  WebServer(const WebAddress& address, std::span<const EmbeddedFile> files);
  ~WebServer();
  WebServer(const WebServer&) = delete;
  WebServer& operator=(const WebServer&) = delete;

  // With the token.
  std::string url() const;

  // Returns as soon as something has happened, or else after the time-out.
  std::vector<Event> Serve(double timeout_s);

  enum class Content { text, binary };
  void Send(int page, std::string bytes, Content content = Content::text);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace kelpie
