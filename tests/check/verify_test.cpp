// Whole certificates: links, trees, options, and the collections of true and false files.
#include <tbb/task_group.h>

#include <cmath>
#include <cstdlib>
#include <map>

#include "check/step.hpp"
#include "support/samples.hpp"

namespace tbb_ecpp::test {
namespace {

TEST(Verify, RefusesEachFalseFileForItsReason) {
  const std::map<std::string, std::string> expected{
      {"broken-link.pari", "2 link"},
      {"child-too-small.pari", "1 child_large_enough"},
      {"cut-short.out", "malformed"},
      {"cycle.mpu", "1 no_cycle"},
      {"empty.pari", "malformed"},
      {"even.mpu", "1 odd_number"},
      {"infinity-modulo-one-factor.pari", "1 point_order"},
      {"infinity-small.pari", "1 point_order"},
      {"last-child-composite.pari", "1 terminal_prime"},
      {"missing-step.pari", "3 link"},
      {"no-witness.pari", "1 fermat_power"},
      {"partial.pari", "partial"},
      {"pocklington-factor-too-small.out", "1 child_large_enough"},
      {"point-killed-by-cofactor.pari", "1 finite_point"},
      {"wrong-point.pari", "3 point_order"},
      {"zero-cofactor.pari", "1 exact_division"},
  };
  for (const Kernel kernel : available_kernels()) {
    std::map<std::string, std::string> found;
    for (const auto& file : std::filesystem::directory_iterator(TBB_ECPP_TEST_DATA "/false")) {
      if (file.path().extension() == ".tsv") continue;
      try {
        found[file.path().filename()] = outcome(read_certificate_file(file), {.kernel = kernel});
      } catch (const InputError&) {
        found[file.path().filename()] = "malformed";
      }
    }
    EXPECT_EQ(found, expected) << kernel_name(kernel);
  }
}

// Files above 200 kB take minutes, and are checked only if TBB_ECPP_LARGE is set too.
TEST(Verify, AcceptsTheCertificatesOfOtherPrograms) {
  const char* shared = std::getenv("TBB_ECPP_SHARED");
  if (shared == nullptr) GTEST_SKIP() << "TBB_ECPP_SHARED does not name a folder of certificates";
  const bool large_too = std::getenv("TBB_ECPP_LARGE") != nullptr;
  std::size_t verified = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(std::string(shared) + "/certificates/valid")) {
    if (file.path().extension() == ".tsv") continue;
    const Certificate certificate = read_certificate_file(file);
    if (file.file_size() > 200'000 && !large_too) continue;
    EXPECT_EQ(outcome(certificate), "valid") << file;
    ++verified;
  }
  EXPECT_GT(verified, 0U);
}

TEST(Verify, NamesTheFirstFailingStepOnAnyThreadsAndKernel) {
  Certificate certificate = read_certificate(pari_proof("10^150"));
  EXPECT_EQ(outcome(certificate), "valid");
  for (const std::size_t i : {certificate.steps.size() - 1, std::size_t{9}, std::size_t{4}}) {
    std::get<EllipticStep>(certificate.steps.at(i)).a += 1;
  }
  for (const Kernel kernel : available_kernels()) {
    for (const unsigned threads : {0, 1, 2, 16}) {
      EXPECT_EQ(outcome(certificate, {threads, kernel}), "5 point_order");
    }
  }
}

Verification verify_shard(const Certificate& certificate, unsigned index, unsigned count) {
  return verify(certificate, {.threads = 1, .shard = Shard{index, count}});
}

TEST(Verify, AForgedStepFailsExactlyTheShardThatHoldsIt) {
  const Certificate whole = read_certificate(pari_proof("10^80"));
  for (const unsigned count : {1, 3, 20}) {
    std::size_t step = 1;
    for (unsigned holder = 1; holder <= count; ++holder) {
      const Verification shard = verify_shard(whole, holder, count);
      EXPECT_EQ(shard.validity, Validity::shard_valid);
      ASSERT_EQ(shard.first_shard_step, step);
      for (; step < shard.first_shard_step + shard.shard_steps; ++step) {
        Certificate forged = whole;
        std::get<EllipticStep>(forged.steps.at(step - 1)).a += 1;
        for (unsigned index = 1; index <= count; ++index) {
          const Verification found = verify_shard(forged, index, count);
          EXPECT_EQ(found.validity, index == holder ? Validity::invalid : Validity::shard_valid);
          EXPECT_EQ(found.step, index == holder ? step : 0);
        }
      }
    }
    EXPECT_EQ(step, whole.steps.size() + 1);
  }
}

TEST(Verify, EveryShardChecksTheLinksAndTheEnd) {
  Certificate partial = read_certificate(pari_proof("10^60"));
  partial.steps.pop_back();
  Certificate unlinked = partial;
  unlinked.n += 2;
  for (unsigned index = 1; index <= 20; ++index) {
    EXPECT_EQ(verify_shard(partial, index, 20).validity, Validity::partial);
    EXPECT_EQ(verify_shard(unlinked, index, 20).condition, Condition::link);
    EXPECT_EQ(verify_shard({91, {}}, index, 20).validity, Validity::invalid);
    EXPECT_EQ(verify_shard({97, {}}, index, 20).validity, Validity::shard_valid);
  }
  EXPECT_TRUE(refuses([&] { verify_shard(partial, 0, 2); }, "no shard 0 of 2"));
  EXPECT_TRUE(refuses([&] { verify_shard(partial, 3, 2); }, "no shard 3 of 2"));
}

TEST(Verify, ShardsOfAChainAreAboutEqualInWork) {
  Certificate chain;
  std::vector<double> work_before{0};
  for (std::size_t bits = 30'000; bits > 64; bits -= 40) {
    chain.steps.emplace_back(SmallStep{Integer(1) << bits});
    work_before.push_back(work_before.back() + std::pow(static_cast<double>(bits), 2.5));
  }
  for (unsigned index = 1; index <= 8; ++index) {
    const Verification shard = verify_shard(chain, index, 8);
    const std::size_t begin = shard.first_shard_step - 1;
    const double work = work_before.at(begin + shard.shard_steps) - work_before.at(begin);
    EXPECT_NEAR(work / work_before.back(), 0.125, 0.01);
  }
}

TEST(Verify, ChainsMustLinkAndEnd) {
  const Certificate whole = read_certificate(pari_proof("10^60"));
  Certificate changed = whole;
  changed.steps.pop_back();
  EXPECT_EQ(outcome(changed), "partial");
  EXPECT_EQ(verify(changed).unproved, subject(whole.steps.back()));
  std::get<EllipticStep>(changed.steps[0]).a += 1;
  EXPECT_EQ(outcome(changed), "1 point_order");

  changed = whole;
  changed.n += 2;
  EXPECT_EQ(outcome(changed), "1 link");
  changed = whole;
  std::swap(changed.steps[1], changed.steps[2]);
  EXPECT_EQ(outcome(changed), "2 link");

  EXPECT_EQ(outcome(whole, {.expected = whole.n}), "valid");
  EXPECT_EQ(outcome(whole, {.expected = whole.n + 2}), "0 expected_number");
  EXPECT_EQ(verify(whole).n, whole.n);
}

TEST(Verify, TreesComeInAnyOrderAndEveryStepMustHold) {
  Certificate tree = read_certificate(pari_proof("10^60"));
  tree.chain = false;
  std::reverse(tree.steps.begin(), tree.steps.end());
  tree.steps.push_back(tree.steps[1]);
  EXPECT_EQ(outcome(tree), "valid");

  Certificate changed = tree;
  changed.steps.insert(changed.steps.begin(), PocklingtonStep{15, 7, 2});
  EXPECT_EQ(outcome(changed), "1 fermat_power");
  changed = tree;
  changed.steps.erase(changed.steps.begin());
  EXPECT_EQ(outcome(changed), "partial");
  EXPECT_EQ(verify(changed).unproved, subject(tree.steps.front()));
  changed = tree;
  changed.n += 2;
  EXPECT_EQ(outcome(changed), "0 terminal_prime");
}

TEST(Verify, EveryBranchOfATreeNeedsAProof) {
  // n - 1 = 2^k p q, where only p has a step.
  const std::string text = gp(R"(p = nextprime(2^70); q = nextprime(2^71); n = 2 * p * q;
    while (!isprime(n + 1), n *= 2; if (n > 2^160, q = nextprime(q + 1); n = 2 * p * q));
    print([n + 1, [2, [p, 3, primecert(p, 1)], q]]))");
  EXPECT_EQ(outcome(text), "partial");
  // 2^64 + 13 - 1 = 4 * 7 * 658812288346769701, and 14 is no prime.
  EXPECT_EQ(outcome("[18446744073709551629, [7, 658812288346769701]]"), "valid");
  EXPECT_EQ(outcome("[18446744073709551629, [14, 658812288346769701]]"), "1 terminal_prime");
}

TEST(Verify, AStepAboutASmallPrimeNeedsPrimeChildrenToo) {
  EXPECT_EQ(outcome("[5, [2]]"), "valid");
  EXPECT_EQ(outcome("[5, [4]]"), "1 terminal_prime");
  EXPECT_EQ(outcome("[11, [2, [5, 2, [5, [2]]]]]"), "valid");
  EXPECT_EQ(outcome("[11, [2, [5, 2, [5, [4]]]]]"), "2 terminal_prime");
}

TEST(Verify, ReportsProgressAndStopsOnRequest) {
  const Certificate certificate = read_certificate(pari_proof("10^150"));
  std::vector<VerifyProgress> seen;
  VerifyOptions options{.threads = 4, .on_progress = [&](const auto& now) { seen.push_back(now); }};
  EXPECT_EQ(outcome(certificate, options), "valid");
  ASSERT_GT(seen.size(), 1U);
  EXPECT_TRUE(std::ranges::is_sorted(seen, {}, &VerifyProgress::fraction_done));
  EXPECT_EQ(seen.back().steps_done, certificate.steps.size());
  EXPECT_EQ(seen.back().fraction_done, 1);

  std::stop_source source;
  options = {.threads = 1, .stop = source.get_token(), .on_progress = [&](auto&) {
               source.request_stop();
             }};
  EXPECT_THROW(verify(certificate, options), Cancelled);
}

TEST(Verify, ACancelledTaskGroupOfTheCallerProvesNothing) {
  const Certificate certificate = read_certificate("[[5053, -74, 8, 4107, [965, 1506]]]");
  bool accepted = false;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    try {
      accepted = verify(certificate).validity == Validity::valid;
    } catch (const Cancelled&) {
    }
  });
  EXPECT_FALSE(accepted);
}

TEST(Verify, PowersOfLargeNumbersAreRight) {
  // 3 * 2^20909 + 1 is prime.
  const Integer n = (Integer(3) << 20909) + 1;
  EXPECT_EQ(outcome(Certificate{n, {FactoredStep{n, {{2, 5}}}}}), "valid");
}

TEST(Verify, RefusesWhatIsPastALimit) {
  EXPECT_TRUE(refuses([] { verify({Integer(1) << max_number_bits, {}}); }, "limit is 1000000"));
  EXPECT_TRUE(refuses([] { verify({7, {}}, {.threads = 1025}); }, "the limit is 1024"));
}

TEST(Inspect, AgreesWithGp) {
  const std::string text = pari_proof("10^120");
  std::string found;
  for (const Step& step : read_certificate(text).steps) {
    const StepFacts facts = inspect(step);
    EXPECT_EQ(facts.kind, "elliptic");
    found +=
        fmt::format("{} {} {} {} {};", facts.bits, facts.digits, static_cast<int>(100 * facts.gain),
                    facts.discriminant.value(), facts.class_number.value());
  }
  EXPECT_EQ(found, gp("c = " + text + R"(;
    foreach(c, s, [n, t] = s; d = -1; until (isfundamental(d) && issquare((t^2 - 4*n) / d), d--); \
      print1(strjoin([#binary(n), #digits(n), floor(100 * log(n * s[3] / (n + 1 - t)) / log(2)), \
                      d, qfbclassno(d)], " "), ";")); print())"));
}

TEST(Inspect, RecoversLargeDiscriminantsWithoutFactoring) {
  const Integer v = (Integer(1) << 127) - 1;
  const auto discriminant = [&](const Integer& size) {
    return inspect(EllipticStep{(1 + size * v * v) / 4, 1, 1, 0, 0, 0}).discriminant;
  };
  EXPECT_EQ(discriminant(34359738319), -34359738319);  // a prime
  EXPECT_EQ(discriminant(Integer(7) * 65537 * 65521), -std::int64_t{7} * 65537 * 65521);
  EXPECT_EQ(discriminant((Integer(1) << 61) - 1), std::nullopt);
  EXPECT_EQ(inspect(EllipticStep{5, 9, 0, 0, 0, 0}).discriminant, std::nullopt);
  EXPECT_EQ(inspect(SmallStep{999}).digits, 3U);
  EXPECT_EQ(inspect(LucasStep{23, {2, 11}, 5}).kind, "lucas");
  EXPECT_NEAR(inspect(LucasStep{23, {2, 11}, 5}).gain, 1.064, 0.001);
}

}  // namespace
}  // namespace tbb_ecpp::test
