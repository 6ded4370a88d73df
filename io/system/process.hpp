// What this process inherits from whoever started it, and what it passes on.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace litebed::io {

/// Undoes what the caller's settings could break. It is called first in main().
///
/// - A closed standard stream is reopened so that using it fails, or the next file would take its number.
/// - The soft limit on open files, usually 1,024, is raised toward the hard one.
/// - A write past the limit on a file's size becomes an error, and does not kill the process.
/// - The ends of child processes are reported, even if the caller ignored or blocked SIGCHLD.
void prepare_process();

std::size_t open_file_limit();

/// Closes this descriptor and all higher ones, in a process that was made by fork().
void close_descriptors_from(int first);

/// Pointers into `words`, as the exec calls take them.
std::vector<char*> null_terminated(const std::vector<std::string>& words);

/// Such as "SIGKILL (Killed)".
std::string describe_signal(int signal);

}  // namespace litebed::io
