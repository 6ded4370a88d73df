// refuse_calls FIRST LAST ERRNO COMMAND...
//
// Runs the command so that the system calls with these numbers fail. Linux 4.18 has none from 424 on.
#include <array>
#include <cstddef>
#include <cstdio>
#include <string>

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int count, char** words) {
  if (count < 5) return 2;
  const auto number = [&](int index) { return static_cast<unsigned>(std::stoul(words[index])); };
  std::array<sock_filter, 5> steps{{{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
                                    {BPF_JMP | BPF_JGT | BPF_K, 1, 0, number(2)},
                                    {BPF_JMP | BPF_JGE | BPF_K, 1, 0, number(1)},
                                    {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW},
                                    {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | number(3)}}};
  const sock_fprog program{steps.size(), steps.data()};
  if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
      ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0)
    ::execvp(words[4], words + 4);
  std::perror("refuse_calls");
  return 127;
}
