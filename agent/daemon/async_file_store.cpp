#include "agent/daemon/async_file_store.hpp"

namespace litebed::agent {

class AsyncFileStore::IncomingOnPool final : public Incoming {
 public:
  IncomingOnPool(AsyncFileStore& files, const std::string& job, const std::string& file, bool needs_room)
      : files_(files),
        job_(job),
        needs_room_(needs_room),
        file_(std::make_shared<IncomingFile>(files.store_.path(job, file))) {}
  IncomingOnPool(const IncomingOnPool&) = delete;
  IncomingOnPool& operator=(const IncomingOnPool&) = delete;
  ~IncomingOnPool() override {
    if (!committed_) files_.run(job_, [file = file_] { file->discard(); });
  }

  void write(std::uint64_t offset, std::string piece, Completion completion) override {
    auto work = [&store = files_.store_, file = file_, needs_room = needs_room_, offset,
                 piece = std::move(piece)] {
      if (needs_room && offset == 0 && store.is_full()) throw std::runtime_error("the disk is full");
      if (offset > file->size()) throw std::runtime_error("a part of the archive is missing");
      if (offset == file->size()) file->append(piece);
    };
    files_.run(job_, std::move(work), std::move(completion));
  }

  void commit(leader::FileCopy expected, Completion completion) override {
    committed_ = true;
    files_.run(
        job_, [file = file_, expected = std::move(expected)] { file->commit(expected); },
        std::move(completion));
  }

 private:
  AsyncFileStore& files_;
  std::string job_;
  bool needs_room_;
  std::shared_ptr<IncomingFile> file_;
  bool committed_ = false;
};

std::unique_ptr<FileStorage::Incoming> AsyncFileStore::receive(const std::string& job,
                                                               const std::string& file, bool needs_room) {
  return std::make_unique<IncomingOnPool>(*this, job, file, needs_room);
}

void AsyncFileStore::read(const FilePosition& position, std::function<void(ReadResult)> completion) {
  const auto result =
      std::make_shared<ReadResult>(Failure{Failure::Cause::missing_file, host_ + " does not have it"});
  const auto work = [&store = store_, host = host_, position, result] {
    try {
      if (auto piece = store.read(position.job, position.file, position.offset))
        *result = FilePiece{std::move(*piece)};
    } catch (const std::exception& error) {
      *result = Failure{Failure::Cause::agent, "on " + host + ": " + error.what()};
    }
  };
  run(position.job, work, [result, completion = std::move(completion)](const std::exception_ptr& /*error*/) {
    completion(std::move(*result));
  });
}

void AsyncFileStore::remove(const std::string& job, const std::string& file) {
  run(job, [&store = store_, job, file] { store.remove(job, file); });
}

void AsyncFileStore::verify(std::vector<leader::FileCopy> copies,
                            std::function<void(const std::vector<bool>&)> completion) {
  const auto intact = std::make_shared<std::vector<bool>>();
  pool_.run(
      "all files",
      [verifier = verifier_, copies = std::move(copies), intact] { *intact = verifier->verify(copies); },
      [intact, completion = std::move(completion)](const std::exception_ptr& /*error*/) {
        completion(*intact);
      });
}

}  // namespace litebed::agent
