// Listing, discarding and controlling the proofs of a work folder.
#include "tbb_ecpp/work_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <thread>

#include "prover/saving.hpp"
#include "prover/store/companions.hpp"
#include "support/script.hpp"
#include "system/descriptor.hpp"
#include "tbb_ecpp/machine.hpp"

namespace tbb_ecpp::test {
namespace {

class WorkFolder : public Saving {
 protected:
  [[nodiscard]] SavedProof saved() const { return saved_proof_of(n_, options_.work_dir).value(); }

  const Integer n_ = random_.prime(400);
  Messages messages_{options_};
};

TEST_F(WorkFolder, KeepsTheNoteAndAddsUpTheTime) {
  EXPECT_TRUE(saved_proofs(options_.work_dir).empty());
  EXPECT_FALSE(saved_proof_of(n_, options_.work_dir));
  const ProofNote note{
      "some\n\xff words", "/a b/c.out", Format::primo, true, true, std::filesystem::perms(0600),
      "/c.cert1",         77,           {2, 19}};
  options_.note = note;
  const Proof first = run_phase(n_, Phase::search);
  const SavedProof proof = saved_proof_named("", options_.work_dir);
  EXPECT_EQ(proof.n, n_);
  EXPECT_EQ(proof.digits, n_.get_str().size());
  EXPECT_EQ(proof.note, note);
  EXPECT_TRUE(proof.fraction_done > 0.1 && proof.fraction_done < 1) << proof.fraction_done;
  EXPECT_NEAR(proof.total_cpu_seconds.value(), first.total_cpu_seconds.value(), 1e-5);
  EXPECT_FALSE(proof.running || proof.problem || proof.damaged);

  options_.note = {};
  const Proof second = expect_proved(n_);
  double cpu_seconds = *first.total_cpu_seconds;
  for (const StageTotals& totals : second.stages) cpu_seconds += totals.cpu_seconds;
  EXPECT_NEAR(second.total_cpu_seconds.value(), cpu_seconds, 1e-5);
  EXPECT_GT(second.total_seconds, proof.total_seconds.value());
  EXPECT_TRUE(second.saved);
  EXPECT_EQ(saved().note, note);
}

TEST_F(WorkFolder, ShowsAnOldCheckpointWithItsTimeUnknown) {
  std::filesystem::copy(std::filesystem::path(TBB_ECPP_TEST_DATA) / "checkpoint-format-1",
                        options_.work_dir);
  const SavedProof proof = saved_proof_named("b444", options_.work_dir);
  EXPECT_EQ(proof.id, "b444357c0656f107");
  EXPECT_EQ(proof.digits, 100);
  EXPECT_TRUE(proof.fraction_done > 0.8 && proof.fraction_done < 1) << proof.fraction_done;
  EXPECT_FALSE(proof.total_seconds);
  EXPECT_FALSE(expect_proved(proof.n).total_seconds);
  EXPECT_FALSE(saved_proofs(options_.work_dir).at(0).total_seconds);
}

TEST_F(WorkFolder, ReadsOnlyTheEndsOfALargeCheckpoint) {
  run_phase(n_, Phase::search);
  const SavedProof before = saved();
  const std::string text = content_of(file_of(n_));
  const std::string padding(1 << 20, '\n');
  const std::size_t last = text.rfind("\n\n");
  overwrite(file_of(n_), text.substr(0, last) + padding + "damage" + padding + text.substr(last));
  EXPECT_FALSE(saved().damaged);
  EXPECT_EQ(saved().total_seconds, before.total_seconds);
  EXPECT_TRUE(saved_proofs(options_.work_dir).at(0).damaged);
}

TEST_F(WorkFolder, ReportsFilesThatAreNoCheckpoints) {
  run_phase(n_, Phase::search);
  overwrite(options_.work_dir / "model.checkpoint", "weights\n");
  overwrite(options_.work_dir / "notes.txt", "");
  std::filesystem::create_directory(options_.work_dir / "folder.checkpoint");
  ASSERT_EQ(mkfifo((options_.work_dir / "pipe.checkpoint").c_str(), 0600), 0);
  const std::vector<SavedProof> proofs = saved_proofs(options_.work_dir);
  EXPECT_EQ(proofs.size(), 4);
  for (const SavedProof& proof : proofs) EXPECT_EQ(proof.problem.has_value(), proof.n != n_);
  EXPECT_EQ(saved_proof_named("", options_.work_dir).n, n_);
  EXPECT_EQ(saved_proof_named("model", options_.work_dir).problem, "not a checkpoint");
  EXPECT_THROW(saved_proof_named("z", options_.work_dir), InputError);
  run_phase(random_.prime(100), Phase::search);
  EXPECT_THROW(saved_proof_named("", options_.work_dir), InputError);
}

TEST_F(WorkFolder, TellsAnEmptyFileFromOneThatIsBeingMade) {
  const std::filesystem::path path = options_.work_dir / "new.checkpoint";
  const auto problem = [&] { return saved_proof_named("new", options_.work_dir).problem; };
  std::filesystem::create_directories(options_.work_dir);
  overwrite(path, "");
  EXPECT_EQ(problem(), "it is empty");
  const Descriptor owner(open(path.c_str(), O_RDWR | O_CLOEXEC));
  ASSERT_EQ(flock(owner.get(), LOCK_EX), 0);
  EXPECT_EQ(problem(), "it is just being made");
  overwrite(path, "weights\n");
  EXPECT_EQ(problem(), "not a checkpoint");
}

// As on a cluster whose locks stay within a node.
TEST_F(WorkFolder, BelievesARecentWordFromAnotherMachineButNotFromACopy) {
  {
    Checkpoint checkpoint(n_, options_.work_dir, messages_);
    checkpoint.save(RunState{.process = {"not-" + host_name(), 12, 8}});
    checkpoint.sync();
  }
  EXPECT_EQ(saved().running.value().id, 12);
  EXPECT_THROW(discard(saved()), ResourceError);
  std::filesystem::copy(options_.work_dir, folder_.path() / "copy");
  EXPECT_FALSE(saved_proofs(folder_.path() / "copy").at(0).running);
  last_write_time(file_of(n_), last_write_time(file_of(n_)) - std::chrono::minutes(2));
  EXPECT_FALSE(saved().running);
  discard(saved());
  EXPECT_EQ(count_files(), 0);
}

TEST_F(WorkFolder, CarriesRequestsToARunningProof) {
  run_phase(n_, Phase::search);
  EXPECT_THROW(send_request(saved(), {.stop = true}), InputError);
  {
    const Checkpoint deaf(n_, options_.work_dir, messages_);
    EXPECT_THROW(send_request(saved(), {}, std::chrono::milliseconds(1)), ResourceError);
    EXPECT_EQ(count_files(), 1);
  }
  Throttle throttle{true};
  std::stop_source stop;
  options_.throttle = &throttle;
  options_.stop = stop.get_token();
  options_.on_request = [&](const Request& request) {
    throttle.threads = request.threads.value_or(0);
    if (request.stop) stop.request_stop();
  };
  const std::jthread proving([&] { EXPECT_THROW(prove(n_, options_), Cancelled); });
  const auto process = [&] { return saved().running.value_or(ProofProcess()); };
  EXPECT_TRUE(comes_true([&] { return process().id == getpid(); }));
  EXPECT_EQ(process().host, host_name());
  EXPECT_TRUE(process().paused);
  EXPECT_THROW(discard(saved()), ResourceError);
  send_request(saved(), {.threads = 7, .stop = true});
  EXPECT_TRUE(comes_true([&] { return !saved().running; }));
  EXPECT_EQ(throttle.threads, 7);
}

}  // namespace
}  // namespace tbb_ecpp::test
