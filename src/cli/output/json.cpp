#include "cli/output/json.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

namespace tbb_ecpp::cli {
namespace {

std::string json_string(std::string_view text) {
  // Nearly every string is a word or a number, and a batch may have millions.
  const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::ranges::all_of(text, plain)) return std::string(1, '"').append(text) + '"';
  return nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

template <class Item, class Encode>
std::string json_array(const std::vector<Item>& items, const Encode& encode) {
  std::string text = "[";
  for (const Item& item : items) text.append(text.size() > 1 ? "," : "") += encode(item);
  return text + ']';
}

}  // namespace

JsonObject& JsonObject::add(std::string_view key, std::string_view text) {
  return add_encoded(key, json_string(text));
}

JsonObject& JsonObject::add(std::string_view key, double number) {
  return add_encoded(key, nlohmann::json(std::round(number * 1e6) / 1e6).dump());
}

JsonObject& JsonObject::add(std::string_view key, const JsonObject& object) {
  return add_encoded(key, object.text());
}

JsonObject& JsonObject::add(std::string_view key, const std::vector<JsonObject>& objects) {
  return add_encoded(key, json_array(objects, [](const JsonObject& item) { return item.text(); }));
}

JsonObject& JsonObject::add(std::string_view key, const std::vector<std::string_view>& texts) {
  return add_encoded(key, json_array(texts, json_string));
}

JsonObject& JsonObject::add_all(const JsonObject& other) {
  if (!members_.empty() && !other.members_.empty()) members_ += ',';
  members_ += other.members_;
  return *this;
}

JsonObject& JsonObject::add_encoded(std::string_view key, std::string_view value) {
  members_.append(members_.empty() ? "\"" : ",\"").append(key).append("\":").append(value);
  return *this;
}

}  // namespace tbb_ecpp::cli
