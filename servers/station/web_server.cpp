#include "servers/station/web_server.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <utility>  // Boost 1.74 uses std::exchange without it.

#include <boost/asio/ip/tcp.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>
#include <fmt/core.h>

#include "schemas/support/input_error.hpp"
#include "schemas/support/log.hpp"

namespace kelpie {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using Error = boost::system::error_code;
using Tcp = asio::ip::tcp;
using Executor = asio::io_context::executor_type;
using Socket = asio::basic_stream_socket<Tcp, Executor>;

constexpr std::size_t kMaxConnections = 80;
constexpr std::ptrdiff_t kMaxPages = 64;
constexpr std::size_t kMaxMessageBytes = 64 << 10;
constexpr std::size_t kMaxUnsentMessages = 16;
constexpr std::chrono::seconds kRequestTime{10};

std::string_view View(boost::beast::string_view text) { return {text.data(), text.size()}; }

const char* MediaType(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  if (name.ends_with(".js")) return "text/javascript; charset=utf-8";
  return "image/svg+xml";
}

// One HTTP request, or one page's WebSocket.
struct Visit {
  Visit(Socket socket, int number) : stream(std::move(socket)), page(number) {}

  void Close() {
    Error ignored;
    stream.next_layer().close(ignored);  // NOLINT(bugprone-unused-return-value)
  }

  boost::beast::websocket::stream<Socket, /*deflateSupported=*/false> stream;
  const int page;
  const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
  bool is_page = false;
  boost::beast::flat_buffer incoming{kMaxMessageBytes};
  http::request<http::empty_body> request;
  http::response<http::string_body> response;
  std::deque<std::pair<std::string, WebServer::Content>> unsent;
};
using VisitPtr = std::shared_ptr<Visit>;

bool IsPage(const std::pair<const int, VisitPtr>& entry) { return entry.second->is_page; }

}  // namespace

struct WebServer::Implementation {
  void Accept() {
    acceptor.async_accept([this](Error error, Socket socket) {
      if (!error) {
        if (visits.size() >= kMaxConnections) MakeRoom();
        socket.set_option(Tcp::no_delay(true), error);  // NOLINT(bugprone-unused-return-value)
        const auto visit = std::make_shared<Visit>(std::move(socket), ++last_page);
        visits[visit->page] = visit;
        http::async_read(visit->stream.next_layer(), visit->incoming, visit->request,
                         [this, visit](Error failure, std::size_t /*size*/) {
                           failure ? End(visit) : Answer(visit);
                         });
      }
      Accept();
    });
  }

  // A newcomer may be there to stop the robot, so the oldest connection that is no page goes. There
  // always is one, since OpenPage() keeps the pages to fewer.
  void MakeRoom() {
    if (!std::exchange(was_crowded, true)) {
      LogWarning(fmt::format("over {} connections are open: closing the oldest", kMaxConnections));
    }
    End(VisitPtr(std::ranges::find(visits, false, IsPage)->second));
  }

  // Of too many pages the newest gives way, so that the operator's stays.
  void MakeRoomForPage() {
    if (std::ranges::count_if(visits, IsPage) < kMaxPages) return;
    End(VisitPtr(std::find_if(visits.rbegin(), visits.rend(), IsPage)->second));
  }

  void End(const VisitPtr& visit) {
    visit->Close();
    if (visits.erase(visit->page) != 0 && visit->is_page) {
      events.push_back({Event::Kind::closed, visit->page});
    }
  }

  void Answer(const VisitPtr& visit) {
    const auto& request = visit->request;
    const bool is_socket = boost::beast::websocket::is_upgrade(request);
    const std::string refusal =
        guard.Judge({View(request.target()), View(request[http::field::host]),
                     View(request[http::field::origin]), is_socket});
    if (!refusal.empty()) return Respond(visit, http::status::forbidden, refusal);
    if (is_socket) return OpenPage(visit);
    if (request.method() != http::verb::get) {
      return Respond(visit, http::status::method_not_allowed, "The station answers GET only.");
    }
    const std::string_view path = PathOf(View(request.target()));
    const std::string_view name = path == "/" ? "index.html" : path.substr(path.empty() ? 0 : 1);
    const std::optional<std::string_view> file = FindEmbedded(files, name);
    if (!file) return Respond(visit, http::status::not_found, "There is no such file.");
    Respond(visit, http::status::ok, *file, MediaType(name));
  }

  void Respond(const VisitPtr& visit, http::status status, std::string_view body,
               const char* media_type = "text/plain") {
    auto& response = visit->response;
    response.result(status);
    response.set(http::field::content_type, media_type);
    response.set(http::field::cache_control, "no-store");
    response.set("Content-Security-Policy",
                 "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'");
    response.set("Referrer-Policy", "no-referrer");
    response.set("X-Content-Type-Options", "nosniff");
    response.keep_alive(false);
    response.body() = body;
    response.prepare_payload();
    http::async_write(visit->stream.next_layer(), response,
                      [this, visit](Error /*error*/, std::size_t /*size*/) { End(visit); });
  }

  void OpenPage(const VisitPtr& visit) {
    visit->stream.read_message_max(kMaxMessageBytes);
    visit->stream.auto_fragment(false);
    visit->stream.async_accept(visit->request, [this, visit](Error error) {
      if (error || !visits.contains(visit->page)) return End(visit);
      MakeRoomForPage();
      visit->is_page = true;
      events.push_back({Event::Kind::opened, visit->page});
      Read(visit);
    });
  }

  void Read(const VisitPtr& visit) {
    visit->incoming.clear();
    visit->stream.async_read(visit->incoming, [this, visit](Error error, std::size_t size) {
      if (error || !visits.contains(visit->page)) return End(visit);
      const auto* text = static_cast<const char*>(visit->incoming.data().data());
      events.push_back({Event::Kind::message, visit->page, std::string(text, size)});
      Read(visit);
    });
  }

  void WriteNext(const VisitPtr& visit) {
    const auto& [bytes, content] = visit->unsent.front();
    visit->stream.binary(content == Content::binary);
    visit->stream.async_write(asio::buffer(bytes),
                              [this, visit](Error error, std::size_t /*size*/) {
                                if (error) return End(visit);
                                visit->unsent.pop_front();
                                if (!visit->unsent.empty()) WriteNext(visit);
                              });
  }

  asio::io_context io{1};
  asio::basic_socket_acceptor<Tcp, Executor> acceptor{io};
  std::string host;
  std::span<const EmbeddedFile> files;
  WebGuard guard;
  std::map<int, VisitPtr> visits;
  int last_page = 0;
  bool was_crowded = false;
  std::vector<Event> events;
};

WebServer::WebServer(const WebAddress& address, std::span<const EmbeddedFile> files)
    : implementation_(std::make_unique<Implementation>()) {
  Implementation& server = *implementation_;
  server.host = address.host;
  server.files = files;
  const std::string number = address.host == "localhost" ? "127.0.0.1"
                             : address.host == "[::1]"   ? "::1"
                                                         : address.host;
  try {
    server.acceptor = {server.io, Tcp::endpoint(asio::ip::make_address(number), address.port)};
  } catch (const boost::system::system_error& error) {
    throw InputError(fmt::format("{}:{}", address.host, address.port),
                     "cannot serve the page here: " + error.code().message());
  }
  server.Accept();
}

WebServer::~WebServer() = default;

std::string WebServer::url() const {
  const Implementation& server = *implementation_;
  return fmt::format("http://{}:{}/?token={}", server.host, server.acceptor.local_endpoint().port(),
                     server.guard.token());
}

std::vector<WebServer::Event> WebServer::Serve(double timeout_s) {
  constexpr std::size_t kMaxStepsAtOnce = 256;
  Implementation& server = *implementation_;
  const auto now = std::chrono::steady_clock::now();
  for (const auto& [page, visit] : server.visits) {
    if (!visit->is_page && now > visit->start + kRequestTime) visit->Close();
  }
  server.io.run_one_for(std::chrono::microseconds(static_cast<std::int64_t>(timeout_s * 1e6)));
  for (std::size_t steps = 0; steps < kMaxStepsAtOnce && server.io.poll_one() != 0; ++steps) {
  }
  return std::exchange(server.events, {});
}

void WebServer::Send(int page, std::string bytes, Content content) {
  Implementation& server = *implementation_;
  const auto entry = server.visits.find(page);
  if (entry == server.visits.end()) return;
  const VisitPtr visit = entry->second;
  if (visit->unsent.size() >= kMaxUnsentMessages) return server.End(visit);
  visit->unsent.emplace_back(std::move(bytes), content);
  if (visit->unsent.size() == 1) server.WriteNext(visit);
}

}  // namespace kelpie
