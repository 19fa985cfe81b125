#include "host/loading/label.hpp"

#include <elf.h>

#include <cerrno>
#include <cstdint>
#include <fstream>
#include <stdexcept>
#include <string_view>
#include <system_error>
#include <vector>

namespace pathwise {
namespace {

constexpr std::string_view kLabelPrefix = ".pathwise.";

// boost::dll::library_info trusts the table of section names and reads past the end of a damaged
// one. Every file in a plugin folder is read on every run, so here each access is checked.
class ElfFile {
 public:
  explicit ElfFile(const std::filesystem::path& file) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) {
      throw std::runtime_error(error ? "it cannot be read: " + error.message()
                                     : "it is not a regular file");
    }
    stream_.open(file, std::ios::binary);
    if (!stream_) {
      throw std::runtime_error("it cannot be read: " + std::generic_category().message(errno));
    }
    size_ = std::filesystem::file_size(file);
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  void require_bytes(std::uint64_t offset, std::uint64_t count) const {
    if (offset > size_ || count > size_ - offset) {
      throw std::runtime_error("the library is truncated or damaged: it ends after " +
                               std::to_string(size_) + " bytes");
    }
  }

  template <typename T>
  std::vector<T> read(std::uint64_t offset, std::uint64_t count) {
    require_bytes(offset, count * sizeof(T));
    std::vector<T> items(count);
    stream_.seekg(static_cast<std::streamoff>(offset));
    if (!stream_.read(reinterpret_cast<char*>(items.data()),
                      static_cast<std::streamsize>(count * sizeof(T)))) {
      throw std::runtime_error("it cannot be read to its end");
    }
    return items;
  }

  std::string read_text(std::uint64_t offset, std::uint64_t count) {
    const std::vector<char> bytes = read<char>(offset, count);
    return {bytes.begin(), bytes.end()};
  }

 private:
  std::ifstream stream_;
  std::uint64_t size_ = 0;
};

Elf64_Ehdr read_header(ElfFile& file) {
  if (file.size() == 0) {
    throw std::runtime_error("it is empty, not a shared library");
  }
  if (file.size() < SELFMAG || file.read_text(0, SELFMAG) != ELFMAG) {
    throw std::runtime_error("it is not a shared library (it has no ELF header)");
  }
  const Elf64_Ehdr header = file.read<Elf64_Ehdr>(0, 1).front();
  if (header.e_ident[EI_CLASS] != ELFCLASS64) {
    throw std::runtime_error("it is not a 64-bit library");
  }
  if (header.e_type != ET_DYN) {
    throw std::runtime_error("it is a program or an object file, not a shared library");
  }
  return header;
}

std::vector<std::string> section_names(ElfFile& file) {
  const Elf64_Ehdr header = read_header(file);
  // The dynamic loader dies of SIGBUS on a segment that the file does not hold.
  for (const Elf64_Phdr& segment : file.read<Elf64_Phdr>(header.e_phoff, header.e_phnum)) {
    file.require_bytes(segment.p_offset, segment.p_filesz);
  }
  const auto sections = file.read<Elf64_Shdr>(header.e_shoff, header.e_shnum);
  if (header.e_shstrndx >= sections.size()) {
    throw std::runtime_error("the library is damaged: it has no table of sections");
  }
  const Elf64_Shdr& table = sections[header.e_shstrndx];
  const std::string text = file.read_text(table.sh_offset, table.sh_size);
  std::vector<std::string> names;
  for (const Elf64_Shdr& section : sections) {
    if (section.sh_name < text.size()) {
      names.emplace_back(text.c_str() + section.sh_name);
    }
  }
  return names;
}

std::string take_field(std::string& fields) {
  const std::size_t dot = fields.find('.');
  std::string field = fields.substr(0, dot);
  fields.erase(0, dot == std::string::npos ? dot : dot + 1);
  return field;
}

}  // namespace

PluginLabel read_label(const std::filesystem::path& file) {
  ElfFile elf(file);
  for (const std::string& section : section_names(elf)) {
    if (section.starts_with(kLabelPrefix)) {
      std::string fields = section.substr(kLabelPrefix.size());
      PluginLabel label;
      const std::string build = take_field(fields);
      label.interface_version = build.substr(0, build.find('_'));
      label.abi = build.substr(label.interface_version.size());
      label.kind = take_field(fields);
      label.name = fields;
      return label;
    }
  }
  throw std::runtime_error("the library is not a pathwise plugin (it has no PATHWISE_PLUGIN)");
}

}  // namespace pathwise
