#include "agent/daemon/async_file_store.hpp"

namespace litebed::agent {

AsyncFileStore::Incoming::~Incoming() {
  files_.run(job_, [file = file_] { file->discard(); });
}

void AsyncFileStore::Incoming::write(std::uint64_t offset, std::string piece,
                                     DiskPool::Completion completion) {
  auto work = [&store = files_.store_, file = file_, needs_room = needs_room_, offset,
               piece = std::move(piece)] {
    if (needs_room && offset == 0 && store.is_full()) throw std::runtime_error("the disk is full");
    if (offset > file->size()) throw std::runtime_error("a part of the archive is missing");
    if (offset == file->size()) file->append(piece);
  };
  files_.run(job_, std::move(work), std::move(completion));
}

void AsyncFileStore::Incoming::commit(leader::FileCopy expected, DiskPool::Completion completion) {
  files_.run(
      job_, [file = file_, expected = std::move(expected)] { file->commit(expected); },
      std::move(completion));
}

void AsyncFileStore::read(
    const FilePosition& position,
    std::function<void(const std::exception_ptr&, std::optional<std::string>)> completion) {
  const auto piece = std::make_shared<std::optional<std::string>>();
  run(
      position.job,
      [&store = store_, position, piece] {
        *piece = store.read(position.job, position.file, position.offset);
      },
      [piece, completion = std::move(completion)](const std::exception_ptr& error) {
        completion(error, std::move(*piece));
      });
}

void AsyncFileStore::remove(const std::string& job) {
  run(job, [&store = store_, job] { store.remove(job); });
}

void AsyncFileStore::find_missing(std::vector<leader::FileCopy> copies,
                                  std::function<void(const std::vector<leader::FileCopy>&)> completion) {
  const auto missing = std::make_shared<std::vector<leader::FileCopy>>(std::move(copies));
  pool_.run(
      "all files",
      [&store = store_, missing] {
        std::erase_if(*missing, [&](const leader::FileCopy& copy) { return store.has(copy); });
      },
      [missing, completion = std::move(completion)](const std::exception_ptr& /*error*/) {
        completion(*missing);
      });
}

}  // namespace litebed::agent
