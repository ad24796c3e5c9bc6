// IT++'s belief propagation at its defaults (50 iterations, ending early), on the words of `decoders ldpc`.
// Build: g++ -O3 -march=native itpp_ldpc.cc -litpp -o itpp_ldpc     Run: ./itpp_ldpc ALIST FILE
#include <itpp/itcomm.h>

#include <cstdio>
#include <ctime>
#include <vector>

int main(int argc, char **argv)
{
    std::FILE *file = argc == 3 ? std::fopen(argv[2], "rb") : nullptr;
    if (!file)
        return std::fprintf(stderr, "usage: itpp_ldpc ALIST FILE\n"), 2;
    itpp::LDPC_Parity checks(argv[1], "alist");
    itpp::LDPC_Code code(&checks);
    const size_t n = code.get_nvar(), k = n - code.get_ncheck();
    std::vector<unsigned char> bits(n);
    std::vector<float> ratios(n);
    itpp::vec input(n);
    itpp::QLLRvec output(n);
    size_t words = 0, errors = 0;
    std::clock_t spent = 0;
    while (std::fread(bits.data(), 1, n, file) == n && std::fread(ratios.data(), sizeof(float), n, file) == n) {
        for (size_t i = 0; i < n; i++)
            input(i) = ratios[i];
        spent -= std::clock();
        code.bp_decode(code.get_llrcalc().to_qllr(input), output);
        spent += std::clock();
        bool wrong = false;
        for (size_t i = 0; i < k; i++)
            wrong |= (output(i) < 0) != bits[i];
        words++;
        errors += wrong;
    }
    std::printf("IT++ %zu %.4g\n", errors, double(words * k) * CLOCKS_PER_SEC / spent);
}
