// The yardstick for replay: an LRU as one would first write it. It prints its misses on a CSV of time,key,size.
// usage: plain_lru FILE CAPACITY

#include <fstream>
#include <iostream>
#include <list>
#include <string>
#include <unordered_map>

int main(int argc, char** argv) {
    if (argc != 3) {
        return 2;
    }
    std::ifstream file(argv[1]);
    const std::size_t capacity = std::stoul(argv[2]);
    std::list<std::string> order;
    std::unordered_map<std::string, std::list<std::string>::iterator> places;
    long misses = 0;
    std::string line;
    for (std::getline(file, line); std::getline(file, line);) {
        const std::size_t start = line.find(',') + 1;
        const std::string key = line.substr(start, line.find(',', start) - start);
        if (const auto place = places.find(key); place != places.end()) {
            order.splice(order.begin(), order, place->second);
            continue;
        }
        ++misses;
        if (places.size() == capacity) {
            places.erase(order.back());
            order.pop_back();
        }
        order.push_front(key);
        places.emplace(key, order.begin());
    }
    std::cout << misses << '\n';
}
