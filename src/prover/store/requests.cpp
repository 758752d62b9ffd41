#include "prover/store/requests.hpp"

#include <fmt/format.h>

#include <sstream>
#include <thread>

#include "prover/store/companions.hpp"
#include "prover/store/summary.hpp"
#include "system/atomic_file.hpp"
#include "system/limits.hpp"
#include "system/text.hpp"

namespace tbb_ecpp {
namespace {

constexpr std::chrono::milliseconds polling_period{50};

// Threads, pause and stop, with -1 for what is not asked.
std::string request_text(const Request& request) {
  return fmt::format("request {} {} {:d}", request.threads ? long{*request.threads} : -1,
                     request.paused ? int{*request.paused} : -1, request.stop);
}

std::optional<Request> parse_request(std::string_view text) {
  std::istringstream words{std::string(text)};
  std::string kind;
  long threads = 0;
  int paused = 0;
  Request request;
  if (!(words >> kind >> threads >> paused >> request.stop) || kind != "request") return {};
  if (threads >= 0) request.threads = std::min<long>(threads, max_threads);
  if (paused >= 0) request.paused = paused != 0;
  return request;
}

// So that a listing right afterwards shows it. The proof may have fewer cores than were asked for.
std::optional<ProofProcess> await_effect(const SavedProof& proof, const Request& request) {
  for (int turn = 0;; ++turn, std::this_thread::sleep_for(polling_period)) {
    std::optional<ProofProcess> now = summary_of(proof.file, least_summary_bytes).running;
    if (!now || request.stop || turn == 20 ||
        (request.paused.value_or(now->paused) == now->paused &&
         request.threads.value_or(now->threads) == now->threads)) {
      return now;
    }
  }
}

}  // namespace

std::optional<Request> take_request(const std::filesystem::path& checkpoint) try {
  const std::filesystem::path path = request_path(checkpoint);
  const auto file = RecordFile::open(path, RecordFile::Access::read);
  if (!file) return std::nullopt;
  std::optional<Request> request;
  file->read([&](std::string_view text) { request = parse_request(text); }, 0, 256);
  // Without links, a new file is empty for a moment.
  return file->size() > 0 && unlink(path.c_str()) == 0 ? request : std::nullopt;
} catch (const std::system_error&) {
  return std::nullopt;  // It is looked for again in a second.
}

std::optional<ProofProcess> send_request(const SavedProof& proof, const Request& request,
                                         std::chrono::milliseconds patience) {
  require_thread_count(request.threads.value_or(0));
  const std::filesystem::path path = request_path(proof.file);
  const auto deadline = std::chrono::steady_clock::now() + patience;
  bool sent = false;
  for (bool running = true; running && std::chrono::steady_clock::now() <= deadline;
       std::this_thread::sleep_for(polling_period)) {
    if (sent && access(path.c_str(), F_OK) != 0 && errno == ENOENT)
      return await_effect(proof, request);
    running = summary_of(proof.file, least_summary_bytes).running.has_value();
    if (running && !sent) {
      sent = write_atomically(path, {RecordFile::line_of(request_text(request))}).holds_text;
    }
  }
  if (sent && unlink(path.c_str()) != 0 && errno == ENOENT) return await_effect(proof, request);
  if (!summary_of(proof.file, least_summary_bytes).running) {
    throw InputError(fmt::format("the proof {} is not running", escaped(proof.id)));
  }
  throw ResourceError(fmt::format("the proof {} has not taken the request; it may be suspended",
                                  escaped(proof.id)));
}

}  // namespace tbb_ecpp
