# cmake -DLIBRARIES=A;B -DOUTPUT=FILE.cpp -P write_build_id.cmake defines build_id().
set(checksums "")
foreach(library IN LISTS LIBRARIES)
  file(SHA256 ${library} checksum)
  string(APPEND checksums ${checksum})
endforeach()
string(SHA256 id "${checksums}")
file(WRITE ${OUTPUT} "namespace pathwise {\nconst char* build_id() { return \"${id}\"; }\n}\n")
